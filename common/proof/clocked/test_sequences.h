// Tests for a circuit that induction has proved fault-secure. Until its alarm such a circuit keeps
// its right state, so a test of its logic is a test of the circuit if some sequence leads the
// specification to that test's state.
#pragma once

#include <vector>

#include "common/proof/clocked/state_space.h"
#include "common/proof/clocked/subject.h"
#include "common/proof/control.h"
#include "common/proof/sat/decomposition.h"
#include "common/proof/sat/region.h"
#include "common/proof/verdict.h"

namespace tscgrid::clocked {

// What the proof of the StepObligation has left.
struct ProvedStep {
  const Relation& relation;
  const std::vector<Net>& origins;
  const sat::Topology& topology;
  const sat::Decomposition& decomposition;
  const sat::Encoding& encoding;
};

// Puts each fault into the verdict's tests, its untested faults or its open questions.
void FindSequences(const Subject& subject, const StateSpace& space, const ProvedStep& step,
                   const sat::Effort& effort, const ProofControl& control, ProofProgress& progress,
                   Verdict& verdict);

}  // namespace tscgrid::clocked
