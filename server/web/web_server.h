#pragma once

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/coordinator/backend.h"

namespace tscgrid {

inline constexpr int kDefaultWebPort = 7421;

struct WebOptions {
  std::string listen = "127.0.0.1";
  // 0 takes any free port. Nothing means the default, or any free one if that is taken.
  std::optional<int> port;
  std::string public_join;  // A volunteer's join string for anyone to see, or nothing.
  std::string downloads;    // A folder. See Downloads.
};

// The coordinator over HTTP, read-only and with no login.
class WebServer {
 public:
  // `backend` outlives the server.
  static absl::StatusOr<std::unique_ptr<WebServer>> Start(const WebOptions& options,
                                                          const Backend& backend);
  virtual ~WebServer() = default;

  virtual std::string url() const = 0;
};

}  // namespace tscgrid
