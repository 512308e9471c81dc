// Takes the alarm apart, so that a solver never meets its long sums. docs/prover.md has an example.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/proof/sat/solver.h"
#include "common/proof/sat/window_search.h"

namespace tscgrid::sat {

// There is an alarm exactly when some check fails, and a check is the sum of its windows' equations
// and of a remainder. A window's equation holds under any fault outside it. So where the remainders
// hold with no fault, a flip raises the alarm exactly if it changes one of SumsSeeing.
struct Decomposition {
  std::vector<Equation> remainders;  // By check.
  std::vector<Window> windows;
  std::vector<int> check_of;                 // By window.
  std::vector<std::vector<int>> windows_of;  // By net.
  std::vector<bool> feeds_remainder;         // By net.
  NetSet splitting_nodes;                    // Of two-rail cells. None leads to an output.
  Equation rails;
  std::string certificate;

  // For a flip of any one of the gates.
  std::vector<Equation> SumsSeeing(std::span<const Net> gates) const;
};

// How far down from the rails windows are looked for.
enum class Reach {
  kInputs,
  // Two copies of some logic may be cut differently, which leaves a sum in which nothing cancels.
  // Stopping at nets that seem equal leaves them for the sweep to merge.
  kEqualNets,
};

// All of it is proved. What cannot be within the effort stays in the remainders.
Decomposition Decompose(const Topology& topology, Reach reach, const Effort& effort, int threads);

}  // namespace tscgrid::sat
