#pragma once

#include <algorithm>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/circuit/limits.h"
#include "common/cost/cost_model.h"
#include "common/proof/prover.h"
#include "common/search/island/strategy.h"
#include "common/search/mapping/cell_mapper.h"

namespace tscgrid {

// What all islands of a sampled search share. Immutable.
struct SampledSetup {
  Circuit seed;
  Circuit conditions;
  std::vector<InputWord> first_words;  // Random applied ones, and tests for the seed.
  Prover prover;
  const CostModel& model;
  std::shared_ptr<const Strategy> scout;            // On all words, for a small circuit in cells.
  const CellMapper* cells = CellMapper::In(model);  // Null without a library.

  // Twins for single gates quadruple the seed, and a duplicate has a cell for each output.
  int most_gates() const {
    return std::min(kMaxGates,
                    6 * seed.total_gates() + 10 * static_cast<int>(seed.outputs.size()) + 64);
  }
};

}  // namespace tscgrid
