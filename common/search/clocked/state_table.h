// A small machine as a table of its states, of which no two behave alike.
#pragma once

#include <optional>
#include <vector>

#include "common/proof/clocked/clocked_prover.h"

namespace tscgrid {

struct StateTable {
  // Nothing unless there are few states and inputs, and any reset leads to just one state.
  static std::optional<StateTable> Of(const Specification& specification,
                                      const clocked::ClockedProver& prover);

  int size() const { return static_cast<int>(members.size()); }

  // These are by state, and the first is where tests start.
  std::vector<std::vector<clocked::State>> members;  // The specification's that it stands for.
  std::vector<std::vector<int>> next;                // By word.
  std::vector<std::vector<InputWord>> outputs;       // By word.
  int initial = 0;
};

}  // namespace tscgrid
