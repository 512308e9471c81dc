#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/coordinator/backend.h"
#include "server/coordinator/timing.h"

namespace tscgrid {

inline constexpr int kDefaultPort = 7420;

struct ServerOptions {
  std::string database_url;
  std::string listen = "127.0.0.1";
  int port = kDefaultPort;  // 0 takes any free one.
  // HOST or HOST:PORT, for join strings. By default `listen`, or this machine's name if that is
  // every address.
  std::vector<std::string> advertise;
  bool plaintext = false;
  // PEM files. Without them the coordinator is its own authority.
  std::string tls_certificate_file;
  std::string key_file;
  Timing timing;
  std::optional<absl::Duration> prune_after;  // The absence that takes a worker off the lists.
};

// A running coordinator: its database, its gRPC port, its provers and its clock. Destroying it
// finishes the calls in progress, gives waiting claims a moment, and saves.
class Server {
 public:
  // Fails with kAborted while another coordinator has the database, and with kUnavailable if that
  // cannot be reached.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  virtual ~Server() = default;

  virtual const Backend& backend() const = 0;

  // For programs on this machine.
  virtual JoinString LocalJoin(const std::string& token) const = 0;
};

}  // namespace tscgrid
