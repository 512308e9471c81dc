#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "common/proof/prover.h"

namespace tscgrid {

// A few applied words that between them make every fault raise the alarm.
struct TestSet {
  struct Entry {
    Fault fault;
    int word;  // The place of one that does so for this fault.
  };

  std::vector<InputWord> words;
  std::vector<Entry> faults;
};

// For a netlist that `verdict` finds self-testing. The choice is greedy, so it may not be the
// least.
absl::StatusOr<TestSet> FindTests(const Prover& prover, const Netlist& netlist,
                                  const Verdict& verdict);

}  // namespace tscgrid
