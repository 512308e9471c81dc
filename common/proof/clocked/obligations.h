// An induction as three questions about combinational netlists. A relation gives every bit of the
// specification and of the result as a sum of the specification's free bits, and an invariant
// limits the specification's. tscgrid-check builds the same netlists, under the same names.
#pragma once

#include <vector>

#include "common/proof/clocked/invariant.h"
#include "common/proof/clocked/subject.h"

namespace tscgrid::clocked {

struct Obligation {
  Specification wanted;
  Netlist found;
};

// A cycle keeps the specification within the invariant, and within its part of the relation.
Obligation ClosureObligation(const TransitionLogic& wanted, const Relation& relation,
                             const Invariant& invariant);

// A cycle of reset leads there from any state of the result, and the specification's `sources`.
Obligation PowerUpObligation(const Subject& subject, const Relation& relation,
                             const Invariant& invariant, const std::vector<Sum>& sources);

// From there, the result is TSC as logic whose outputs include its next state. Its inputs are the
// ports and the free bits. `origins` gets each gate's net in the result.
//
// A gate that leads only to one flip-flop is ideal here. All that it can do is to flip that, which
// is a flip of the flip-flop's output one cycle later.
Obligation StepObligation(const Subject& subject, const Relation& relation,
                          const Invariant& invariant, std::vector<Net>& origins);

}  // namespace tscgrid::clocked
