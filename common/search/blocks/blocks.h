// The search for circuits that are too wide or too large to simulate whole. An island improves a
// mosaic one neighbourhood at a time, and takes from each immigrant whichever parts of it are
// better.
#pragma once

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/cost/cost_model.h"
#include "common/search/island/strategy.h"

namespace tscgrid {

// The outputs of `seed` have true polarity, and the applied words of `sample` excite all its
// faults. `model` outlives the strategy. It ranks whole circuits, while blocks count gates.
absl::StatusOr<std::unique_ptr<Strategy>> NewBlockStrategy(const Circuit& seed,
                                                           const std::vector<InputWord>& sample,
                                                           const CostModel& model,
                                                           const Rules& rules);

}  // namespace tscgrid
