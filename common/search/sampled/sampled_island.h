#pragma once

#include <memory>
#include <stop_token>

#include "common/search/island/strategy.h"
#include "common/search/sampled/setup.h"

namespace tscgrid {

// `setup` outlives the island.
std::unique_ptr<Island> NewSampledIsland(const SampledSetup& setup, uint64_t seed,
                                         std::stop_token stop);

}  // namespace tscgrid
