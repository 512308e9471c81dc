#pragma once

#include <optional>
#include <string>

namespace tscgrid {

// The environment variable that names the HTTP proxy for this HOST:PORT, if one applies. These are
// gRPC's own rules, except that loopback is never proxied and `*` in no_proxy means every host.
std::optional<std::string> ProxyVariableFor(const std::string& address);

}  // namespace tscgrid
