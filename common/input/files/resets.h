#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// Gives a clocked design the synchronous resets that --reset names. With none named, and if it
// `may_guess`, they are inputs that force flip-flops to constants. With a library, a design that
// has a reset loses its initial values, since cells have none.
absl::Status SettleResets(const std::vector<std::string>& named, bool may_guess,
                          Specification& specification);

}  // namespace tscgrid
