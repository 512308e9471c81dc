// The default strategy: a small population of TSC circuits, in which an offspring is an annealing
// walk from its parent.
#pragma once

#include <memory>

#include "common/circuit/specification.h"
#include "common/cost/cost_model.h"
#include "common/search/island/strategy.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// `seed` is tidy and has no checks. `words` and `model` outlive the strategy.
std::unique_ptr<Strategy> NewMemeticStrategy(const Circuit& seed, const WordSet& words,
                                             const CostModel& model, const Rules& rules);

}  // namespace tscgrid
