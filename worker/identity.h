#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/base/files.h"

namespace tscgrid {

// Who a worker is across restarts: a secret key in its state folder, which it holds locked.
struct Identity {
  std::filesystem::path folder;
  std::string key;
  // NOLINTNEXTLINE(readability-redundant-member-init): the constructor is explicit.
  Descriptor lock = Descriptor();
};

// With no `folder`, takes the first default one that no other worker is using, so that several can
// share a machine with no set-up. If the key cannot be saved, it lasts for this start alone.
absl::StatusOr<Identity> OpenIdentity(const std::string& folder);

}  // namespace tscgrid
