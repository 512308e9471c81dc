// The plain circuit that a checked one is made from, and the ways to start one.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "common/search/sampled/recipe.h"
#include "common/search/sampled/word_store.h"

namespace tscgrid {

struct Plan {
  Circuit circuit;
  // For Scheme::kPrediction, the group of each of the specification's outputs. The circuit then has
  // one more output for each group, which is its parity.
  std::vector<int> group_of;

  // Without those.
  Circuit Function() const;
  // Its cost in gates, and the scheme's usual surcharges on them.
  double PriceFor(Scheme scheme, const CostModel& model) const;
};

// The gates that a checked circuit's outputs need.
Plan PlanOf(Circuit finished);

// A plan that owes nothing to the structure of `plain`: the smallest of a few decision diagrams of
// its truth tables, with parities for that many random groups. It needs exhaustive words, and gives
// nothing if every diagram is far too large.
std::optional<Plan> PlanFromTables(const Circuit& plain, int groups, WordStore& words,
                                   Random& random);

// The first checked circuit of a plan, from which it first takes out what is redundant.
GroupedCircuit AddRedundancy(Plan& plan, Scheme scheme, const CellMapper* cells, WordStore& words,
                             Random& random, const std::stop_token& stop);

}  // namespace tscgrid
