// Codes for a search to try.
#pragma once

#include <vector>

#include "common/base/random.h"
#include "common/search/clocked/state_code.h"
#include "common/search/clocked/state_table.h"

namespace tscgrid {

// The specification's own flip-flops, less those that are constant, copies or of no use. Those with
// one reset share up to `check_bits`, unless their XOR is constant already. With `keeps_all`, it
// rests on no invariant.
StateCode NaturalCode(const Specification& specification, const clocked::ClockedProver& prover,
                      bool keeps_all, int check_bits);

// Gives near codes to states that lead to, come from or put out the same. Those share terms of the
// logic. Each call weighs the three anew.
class CodeProposer {
 public:
  explicit CodeProposer(const StateTable& table);

  StateCode Propose(Random& random) const;

 private:
  using Affinity = std::vector<double>;  // By pair of states.

  const int states_;
  const int initial_;
  std::vector<Affinity> affinities_;
};

}  // namespace tscgrid
