#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/sim/simulator.h"

namespace tscgrid {

// The paper's four terms, compared in dictionary order. Greater is better.
struct Fitness {
  double function = 0;      // f_f: the mean over outputs of |correlation| with the specification.
  double self_testing = 0;  // f_ST = 1 / (1 + 25 · untested faults), or 0 after a false alarm.
  double fault_secure = 0;  // f_FS = 1 / (1 + 200 · silent errors), or 0 after a false alarm.
  double parsimony = 0;     // f_p = (M - gates) / M.

  bool tsc() const { return function == 1 && self_testing == 1 && fault_secure == 1; }
  // NOLINTNEXTLINE(modernize-use-nullptr): a false report on the generated comparison with 0.
  auto operator<=>(const Fitness&) const = default;
};

// For one thread.
class FitnessEvaluator {
 public:
  // `words` outlives the evaluator. `room` is the paper's M.
  FitnessEvaluator(const WordSet& words, int room) : simulator_(words), room_(room) {}

  // The paper accepts an inverted output, and a result must have true polarity. So an output that
  // correlates negatively is first turned round in `circuit`, and any inverter that this takes is
  // counted and faulted like every other gate.
  Fitness Evaluate(Circuit& circuit);

 private:
  double Correlation(int output, Literal driver) const;

  Simulator simulator_;
  int room_;
  std::vector<uint8_t> scratch_;
};

}  // namespace tscgrid
