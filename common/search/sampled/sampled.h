// The strategy for circuits that are too large to keep every word of. docs/search.md describes it.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "common/cost/cost_model.h"
#include "common/search/island/strategy.h"
#include "common/search/sampled/prepared_seed.h"
#include "common/search/sampled/setup.h"

namespace tscgrid {

// `model` outlives the strategy. It also takes the memetic genotypes and the blocks of earlier
// runs. A `scout` is as scout.h says.
absl::StatusOr<std::unique_ptr<Strategy>> NewSampledStrategy(
    const PreparedSeed& seed, const Specification& specification, const Rules& rules,
    const CostModel& model, std::shared_ptr<const Strategy> scout = nullptr);

std::unique_ptr<Strategy> NewSampledStrategy(SampledSetup setup);

}  // namespace tscgrid
