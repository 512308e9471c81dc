#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/test_set.h"
#include "common/proof/prover.h"

namespace tscgrid {

// For a netlist that `verdict` finds self-testing. The choice is greedy, so it may not be the
// least.
absl::StatusOr<TestSet> FindTests(const Prover& prover, const Netlist& netlist,
                                  const Verdict& verdict);

}  // namespace tscgrid
