#include "proto/proxy.h"

#include <cstdlib>
#include <initializer_list>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "proto/join_string.h"

namespace tscgrid {
namespace {

// The name and the value of the first that is set, even to nothing.
std::pair<std::string, std::string> FirstVariable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return {name, value};
  }
  return {};
}

}  // namespace

std::optional<std::string> ProxyVariableFor(const std::string& address) {
  const auto [variable, url] = FirstVariable({"grpc_proxy", "https_proxy", "http_proxy"});
  if (!url.starts_with("http://") || IsLoopback(address)) return std::nullopt;
  const std::string exempt = FirstVariable({"no_grpc_proxy", "no_proxy"}).second;
  for (const absl::string_view entry : absl::StrSplit(exempt, ',', absl::SkipWhitespace())) {
    const absl::string_view ending = absl::StripAsciiWhitespace(entry);
    if (ending == "*" || absl::EndsWithIgnoreCase(HostOf(address), ending)) return std::nullopt;
  }
  return variable;
}

}  // namespace tscgrid
