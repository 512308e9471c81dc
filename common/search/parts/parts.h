// The strategy for a circuit of independent parts: each has a search of its own, and their rails
// are joined by two XORs each.
#pragma once

#include <memory>
#include <vector>

#include "common/cost/cost_model.h"
#include "common/search/island/strategy.h"
#include "common/search/parts/partition.h"

namespace tscgrid {

struct PartSearch {
  IndependentPart part;
  std::shared_ptr<const Strategy> strategy;
};

// `whole` is a strategy for all of `seed`, and is used only to read and write its genotypes. The
// words test the seed. `model` outlives the strategy.
std::unique_ptr<Strategy> NewPartsStrategy(const Circuit& seed, std::vector<InputWord> words,
                                           std::unique_ptr<const Strategy> whole,
                                           std::vector<PartSearch> parts, const CostModel& model);

}  // namespace tscgrid
