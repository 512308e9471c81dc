// A code's flip-flops, as a sampled search needs them.
#pragma once

#include <memory>
#include <vector>

#include "common/proof/prover.h"
#include "common/search/clocked/coded_logic.h"
#include "common/search/sampled/registers.h"

namespace tscgrid {

// Applied words of the logic: half in states that are known to occur, and half anywhere within the
// invariants.
std::vector<InputWord> SampleWords(const StateLayout& layout, const StateMeaning& meaning,
                                   const clocked::ClockedProver& prover);

// `prover` outlives the result. `words` are from SampleWords, and `cells` may be null.
std::shared_ptr<const Registers> NewRegisters(StateLayout layout, const Prover& prover,
                                              const std::vector<InputWord>& words,
                                              const CellMapper* cells);

}  // namespace tscgrid
