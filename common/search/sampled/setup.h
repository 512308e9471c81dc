#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/circuit/limits.h"
#include "common/cost/cost_model.h"
#include "common/proof/prover.h"
#include "common/search/island/strategy.h"
#include "common/search/mapping/cell_mapper.h"
#include "common/search/sampled/registers.h"

namespace tscgrid {

// What all islands of a sampled search share. Immutable.
struct SampledSetup {
  Circuit seed;
  Circuit conditions;
  std::vector<InputWord> first_words;  // Random applied ones, and tests for the seed.
  Prover prover;
  const CostModel& model;
  std::shared_ptr<const Strategy> scout;       // On all words, for a small circuit in cells.
  std::shared_ptr<const Registers> registers;  // Null unless it is the logic of a clocked circuit.
  const CellMapper* cells = CellMapper::In(model);  // Null without a library.

  Netlist Completed(Netlist netlist) const {
    return registers != nullptr ? registers->Attach(std::move(netlist)) : netlist;
  }
  absl::StatusOr<Verdict> Prove(const Netlist& netlist, const ProofControl& control) const {
    return registers != nullptr ? registers->Prove(netlist, control)
                                : prover.Prove(netlist, control);
  }

  // Twins for single gates quadruple the seed, and a duplicate has a cell for each output.
  int most_gates() const {
    return std::min(kMaxGates,
                    6 * seed.total_gates() + 10 * static_cast<int>(seed.outputs.size()) + 64);
  }
};

}  // namespace tscgrid
