#include "common/search/problem/memory.h"

#include <algorithm>

#include "common/circuit/limits.h"

namespace tscgrid {

// A truth table for each net of the specification and of the largest seed, and a few per output.
int64_t MemoryForProblem(const Specification& specification) {
  const Netlist& function = specification.function;
  const int64_t nets = function.net_count() + kMaxSeedGates + 8 * function.output_count() +
                       (specification.dont_care ? specification.dont_care->net_count() : 0);
  const int inputs = function.input_count();
  return nets * (inputs <= kMaxEnumeratedInputs ? (int64_t{1} << inputs) / 8 + 200 : 1000);
}

namespace {

// On all words it has three simulators, each with three rows for a signal. On a sample it has one
// walk's pool, and then either the rows of the whole plain circuit or a proof.
int64_t MemoryPerSearch(const Problem& problem) {
  if (const WordSet* const words = problem.words())
    return int64_t{problem.strategy().most_gates()} * (9 * 8 * words->chunks() + 2000);
  constexpr int64_t kPoolBytes = 60 << 20;
  const int inputs = problem.seed().inputs;
  const int64_t row_bytes = inputs <= kMaxEnumeratedInputs ? (int64_t{1} << inputs) / 8 : 0;
  return kPoolBytes + problem.seed().signal_count() * std::max<int64_t>(3 * row_bytes, 7000);
}

}  // namespace

// A probe is a second search, and so is the scout of a small circuit in cells.
int64_t MemoryPerIsland(const Problem& problem) {
  constexpr int64_t kScoutBytes = 8 << 20;
  return (MemoryPerSearch(problem) + (problem.cost_model().is_area() ? kScoutBytes : 0)) *
         (problem.settings().front ? 2 : 1);
}

}  // namespace tscgrid
