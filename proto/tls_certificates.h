// The keys and certificates of TLS, as PEM text. OpenSSL makes them, and checks them in every
// handshake; nothing here replaces its checks.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "proto/join_string.h"

namespace tscgrid {

// The name in every certificate of a coordinator's own authority. That authority vouches for
// nothing else, so the coordinator's real name and address are free to change.
inline constexpr const char* kCoordinatorName = "coordinator.tscgrid.invalid";

// What a server presents, and what its clients need to believe it.
struct ServerIdentity {
  std::string key;
  std::string chain;
  Trust trust;
};

// The private key of a new authority.
absl::StatusOr<std::string> NewAuthorityKey();

// A fresh key and certificate under that authority. They do not expire, since volunteers' clocks
// may be wrong and a grid must not stop by itself.
absl::StatusOr<ServerIdentity> IssueIdentity(const std::string& authority_key);

// Checks an operator's own certificate for `name`. The chain must lead to an authority that the
// system trusts, or end in its own, which join strings then carry.
absl::StatusOr<ServerIdentity> AdoptIdentity(std::string key, std::string chain,
                                             const std::string& name);

// What a client should trust, as PEM.
absl::StatusOr<std::string> RootTlsCertificates(const Trust& trust);

}  // namespace tscgrid
