#include "db/connection_string.h"

#include <libpq-fe.h>

#include <memory>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "common/base/status.h"

namespace tscgrid::db {

absl::StatusOr<ConnectionString> ConnectionString::Parse(const std::string& text) {
  absl::Status unreadable = BadInput(
      "the database's URL cannot be read; it looks like postgresql://USER:PASSWORD@HOST/NAME, "
      "with %40 for an @ in the password, %2F for a / and %25 for a %");
  // Without these, a database that goes silent would hang its caller for many minutes.
  ConnectionString parsed{
      {{"connect_timeout", "10"}, {"tcp_user_timeout", "30000"}, {"keepalives_idle", "10"}}};
  const bool is_url = absl::StrContains(text, "://");
  if (!is_url && !absl::StrContains(text, '=')) {
    if (!text.empty()) parsed.values["dbname"] = text;
    return parsed;
  }
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
      PQconninfoParse(text.c_str(), nullptr), PQconninfoFree);
  if (options == nullptr) return unreadable;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->val != nullptr) parsed.values[option->keyword] = option->val;
  }
  // libpq has then split the URL inside the password, and its errors would show the pieces.
  for (const char* keyword : {"host", "port", "dbname"}) {
    const auto found = parsed.values.find(keyword);
    if (is_url && found != parsed.values.end() && found->second.find('@', 1) != std::string::npos &&
        absl::StrContains(text, found->second))
      return unreadable;
  }
  return parsed;
}

std::string ConnectionString::ToString() const {
  std::string text;
  for (const auto& [keyword, value] : values) {
    absl::StrAppend(&text, keyword, "='",
                    absl::StrReplaceAll(value, {{"\\", "\\\\"}, {"'", "\\'"}}), "' ");
  }
  return text;
}

}  // namespace tscgrid::db
