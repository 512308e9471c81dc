#pragma once

#include <span>

#include "common/circuit/circuit.h"
#include "common/search/moves/editor.h"
#include "common/sim/probe.h"
#include "common/sim/simulator.h"

namespace tscgrid {

// How far a circuit is from TSC, in units of about one insecure gate. 0 only with no weakness.
double Unsoundness(std::span<const Weakness> weaknesses, const WordSet& words);

// Spots most harmful moves before they are simulated. Nine moves in ten are refused for breaking
// fault security, nearly always at a gate right beside the change, and on many words. So it is
// enough to probe those few gates. A wrong guess costs a move or a simulation, never soundness.
class MoveFilter {
 public:
  // `words` outlives the filter.
  MoveFilter(const WordSet& words, const VectorTarget& target)
      : words_(words), probe_(words, target) {}

  // Whether filtering is cheaper than it is to simulate such a circuit outright.
  bool Pays(const Circuit& circuit) const;

  // The unsoundness that `changed` seems to have, if it seems worse than before, and otherwise 0.
  // `editor` has just written it, from a circuit with these weaknesses.
  double Estimate(const Circuit& changed, const Editor& editor, std::span<const Weakness> before);

 private:
  const WordSet& words_;
  Probe probe_;
};

}  // namespace tscgrid
