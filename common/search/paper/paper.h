// The genetic algorithm of Garvie and Husbands, "Automatic Synthesis of Totally Self-Checking
// Circuits" (arXiv 1901.07023), section 3.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "common/cost/cost_model.h"
#include "common/search/island/strategy.h"
#include "common/search/options/settings.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// `words` and `model` outlive the strategy. The model picks the best circuit, but fitness is the
// paper's, which counts gates. Fails if the seed does not fit the address width.
absl::StatusOr<std::unique_ptr<Strategy>> NewPaperStrategy(const Circuit& seed,
                                                           const WordSet& words,
                                                           const CostModel& model,
                                                           const Settings& settings);

}  // namespace tscgrid
