#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace tscgrid {

// The TLS authorities that this machine trusts, as PEM: its distribution's bundle, and those in
// SSL_CERT_FILE and SSL_CERT_DIR. GRPC_DEFAULT_SSL_ROOTS_FILE_PATH takes the place of the bundle.
// Both ends use this, since OpenSSL and gRPC would each look in places of their own.
// kNotFound if there are none.
absl::StatusOr<std::string> SystemAuthorities();

}  // namespace tscgrid
