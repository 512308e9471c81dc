#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/coordinator/access.h"
#include "server/coordinator/timing.h"

namespace tscgrid {

inline constexpr int kDefaultPort = 7420;

struct ServerOptions {
  std::string database_url;
  std::string listen = "127.0.0.1";
  int port = kDefaultPort;  // 0 takes any free one.
  // The host in join strings. By default `listen`, or this machine's name if that is every address.
  std::string advertise;
  Timing timing;
};

// A running coordinator: its database, its gRPC port and its clock. Destroying it finishes the
// calls in progress, and saves.
class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  virtual ~Server() = default;

  // HOST:PORT, for programs on this machine.
  virtual std::string local_address() const = 0;
  virtual AccessList& access() = 0;
};

}  // namespace tscgrid
