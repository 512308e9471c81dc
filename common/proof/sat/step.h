// A step of a proof: a few questions about one graph, each of which should have no solution.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "common/proof/sat/solver.h"

namespace tscgrid::sat {

struct Outcome {
  Answer answer = Answer::kUnknown;
  InputWord example;  // If it is satisfiable: a value for each variable of the graph.
};

struct Step {
  std::vector<Outcome> outcomes;
  std::string proof;  // If it holds, and the effort logs proofs.

  bool holds() const {
    return std::ranges::all_of(
        outcomes, [](const Outcome& each) { return each.answer == Answer::kUnsatisfiable; });
  }
};

// By trying every case, or else random ones and then a solver and algebra. Questions after one that
// neither can settle stay unknown.
Step Settle(const Graph& graph, const std::vector<Question>& questions, const Effort& effort);

}  // namespace tscgrid::sat
