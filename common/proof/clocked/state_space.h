// What is known of the states that a specification can reach. It depends on no result, so the
// search takes its don't-cares from the same invariants that the prover will use.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/proof/clocked/reachability.h"
#include "common/proof/clocked/state_tree.h"
#include "common/proof/sat/solver.h"

namespace tscgrid::clocked {

struct StateSpace {
  // A cycle that led outside the affine space of the states before it.
  struct Step {
    State from;  // Within that space, unless it is a state at power-up.
    InputWord word;
    State to;
    bool is_power_up = false;
  };

  // Its work is bounded by counts, and so it is the same on every machine.
  StateSpace(const Specification& specification, const TransitionLogic& logic,
             const Startup& startup);

  StateTree tree;
  std::optional<Reachability> reachable;  // If all the bits could be followed at once.
  Invariant invariant;
  // The invariant has just the states that the first one leads to.
  bool is_exact = false;
  // The strongest affine equations that are inductive beside it, by Karr's method.
  Relation relation;
  std::vector<Step> derivation;
  // The part of a certificate which shows that every cycle keeps both. Nothing if that is too hard.
  std::optional<std::string> closure_proof;
};

}  // namespace tscgrid::clocked
