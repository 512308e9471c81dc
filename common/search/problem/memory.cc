#include "common/search/problem/memory.h"

#include "common/circuit/limits.h"

namespace tscgrid {

// A truth table for each net of the specification and of the largest seed, and a few per output.
int64_t MemoryForProblem(const Specification& specification) {
  const Netlist& function = specification.function;
  const int64_t nets = function.net_count() + kMaxSeedGates + 8 * function.output_count() +
                       (specification.dont_care ? specification.dont_care->net_count() : 0);
  const int inputs = function.input_count();
  return nets * (inputs <= kMaxEnumeratedInputs ? (int64_t{1} << inputs) / 8 + 200 : 5000);
}

// Three simulators, each with three rows for a signal.
int64_t MemoryPerIsland(const Problem& problem) {
  const WordSet* const words = problem.words();
  return int64_t{problem.strategy().most_gates()} *
         ((words != nullptr ? 9 * 8 * words->chunks() : 3000) + 2000);
}

}  // namespace tscgrid
