#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/base/files.h"

namespace tscgrid {

// Who a worker is across restarts: a secret key in its state folder, which it holds locked.
struct Identity {
  std::string key;
  Descriptor lock;
};

// With no `folder`, takes the first default one that no other worker is using, so that several can
// share a machine with no set-up.
absl::StatusOr<Identity> OpenIdentity(const std::string& folder);

}  // namespace tscgrid
