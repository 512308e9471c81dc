#pragma once

#include <span>
#include <vector>

#include "common/proof/clocked/affine_space.h"
#include "common/proof/clocked/invariant.h"
#include "common/proof/clocked/transition_logic.h"
#include "common/proof/sat/graph.h"

namespace tscgrid::clocked {

// The next state as a formula, with a variable for each input and then each bit.
struct NextState {
  // Inputs that are `held` are constants. With a relation, each bit is its sum.
  explicit NextState(const TransitionLogic& logic, std::span<const InputLevel> held = {},
                     const Relation& relation = {});

  sat::Edge SumOf(const Sum& sum, std::span<const sat::Edge> bits);
  sat::Edge Holds(const Invariant& invariant, std::span<const sat::Edge> bits);
  // The bits that those edges are built from, in rising order.
  std::vector<int> SupportOf(std::span<const sat::Edge> edges) const;

  sat::Graph graph;
  std::vector<sat::Edge> inputs;
  std::vector<sat::Edge> state;
  std::vector<sat::Edge> outputs;
  std::vector<sat::Edge> next;
};

}  // namespace tscgrid::clocked
