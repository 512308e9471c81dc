// The coordinator's port: what it is called, how it is secured, and what strangers can make it do.
#pragma once

#include <grpcpp/server_builder.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "proto/tls_certificates.h"
#include "server/coordinator/server.h"

namespace tscgrid {

class Listener {
 public:
  // Checks all that does not need the database.
  static absl::StatusOr<Listener> For(const ServerOptions& options);

  // `backend` outlives the server that `builder` builds, and so does this object.
  absl::Status Configure(const Backend& backend, grpc::ServerBuilder& builder);

  // These have the real port once the server is built.
  std::string address() const;
  JoinString LocalJoin(const std::string& token) const;
  JoinString PublicJoin(const std::string& token) const;

 private:
  explicit Listener(ServerOptions options) : options_(std::move(options)) {}

  bool ListensEverywhere() const;
  std::vector<std::string> PublicAddresses(int port) const;

  ServerOptions options_;
  ServerIdentity identity_;
  int port_ = 0;
};

}  // namespace tscgrid
