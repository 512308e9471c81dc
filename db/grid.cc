// What the store keeps about the grid as a whole: its secrets, and its read-only role.
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "common/base/secrets.h"
#include "db/connection.h"
#include "db/connection_string.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

std::string KeepFirst(pqxx::work& transaction, const std::string& column,
                      const std::string& candidate) {
  Execute(transaction,
          absl::StrCat("UPDATE internal.grid SET ", column, " = $1 WHERE ", column, " IS NULL"),
          candidate);
  return FirstRow(transaction, "SELECT " + column + " FROM internal.grid")[0].c_str();
}

std::string PercentEncoded(const std::string& text) {
  std::string encoded;
  for (const unsigned char c : text) {
    encoded += absl::ascii_isalnum(c) || absl::StrContains("-._", static_cast<char>(c))
                   ? std::string(1, static_cast<char>(c))
                   : absl::StrFormat("%%%02X", c);
  }
  return encoded;
}

// From PostgreSQL 16 on, CREATEROLE may alter only the roles that it administers. One that was made
// by someone else, or before an upgrade, is left alone and the next name is taken.
std::string ReaderName(pqxx::work& transaction, const std::string& database) {
  for (int number = 1;; ++number) {
    std::string name = absl::StrCat(database.substr(0, 50), "_reader",
                                    number == 1 ? "" : absl::StrCat("_", number));
    if (Execute(transaction, R"(
            SELECT FROM pg_roles
            WHERE rolname = $1 AND current_setting('server_version_num')::int >= 160000
              AND NOT pg_has_role(oid, 'MEMBER WITH ADMIN OPTION'))",
                name)
            .empty())
      return name;
  }
}

}  // namespace

absl::StatusOr<std::string> Store::AuthorityKey(const std::string& candidate) {
  return connection_->Get<std::string>(
      [&](pqxx::work& transaction) { return KeepFirst(transaction, "authority_key", candidate); });
}

// Roles belong to the server and are not in a dump, so this runs at every start.
absl::StatusOr<std::string> Store::EnsureReader() {
  ASSIGN_OR_RETURN(const ConnectionString own, ConnectionString::Parse(connection_->url()));
  return connection_->Get<std::string>([&](pqxx::work& transaction) -> std::string {
    if (!FirstRow(transaction,
                  "SELECT rolsuper OR rolcreaterole FROM pg_roles "
                  "WHERE rolname = current_user")[0]
             .as<bool>()) {
      return "";
    }
    const std::string database = transaction.conn().dbname();
    const std::string password = KeepFirst(transaction, "reader_password", NewSecret());
    const std::string name = ReaderName(transaction, database);
    const std::string role = transaction.quote_name(name);
    if (Execute(transaction, "SELECT FROM pg_roles WHERE rolname = $1", name).empty())
      transaction.exec("CREATE ROLE " + role);
    transaction.exec(absl::StrCat(
        "ALTER ROLE ", role, " LOGIN CONNECTION LIMIT 10 PASSWORD ", transaction.quote(password),
        "; ALTER ROLE ", role, " SET default_transaction_read_only = on; ALTER ROLE ", role,
        " SET idle_in_transaction_session_timeout = '1min'; GRANT CONNECT ON DATABASE ",
        transaction.quote_name(database), " TO ", role, "; GRANT USAGE ON SCHEMA public TO ", role,
        "; GRANT SELECT ON public.best_circuits, public.run_summary, public.record_history, "
        "public.run_progress, public.worker_summary, public.island_map, public.migrant_traffic, "
        "public.front_circuits, public.volunteer_standings TO ",
        role));
    const char* const host = transaction.conn().hostname();
    const auto mode = own.values.find("sslmode");
    return absl::StrCat("postgresql://", PercentEncoded(name), ":", password, "@",
                        PercentEncoded(host != nullptr ? host : ""), ":", transaction.conn().port(),
                        "/", PercentEncoded(database),
                        mode != own.values.end() ? "?sslmode=" + mode->second : "");
  });
}

}  // namespace tscgrid::db
