// Scores as the wire carries them, which is in gates.
#pragma once

#include <optional>

#include "common/cost/gate_count.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// A plain circuit has no depth.
inline Score ScoreOf(const v1::Claim& claim) {
  return {FromGates(claim.gates()), static_cast<int>(claim.depth())};
}

inline void SetCost(Cost cost, v1::Claim& claim) { claim.set_gates(ToGates(cost)); }

inline void SetScore(Score score, v1::Claim& claim) {
  SetCost(score.cost, claim);
  claim.set_depth(score.depth);
}

// What a worker has to beat on a run.
struct Standing {
  Cost plain;
  std::optional<Score> best;
};

inline Standing StandingOf(const v1::Assignment& assignment) {
  Standing standing{FromGates(assignment.plain_gates())};
  if (assignment.has_best_gates())
    standing.best = {FromGates(assignment.best_gates()), static_cast<int>(assignment.best_depth())};
  return standing;
}

inline void SetStanding(const Standing& standing, v1::Assignment& assignment) {
  assignment.set_plain_gates(ToGates(standing.plain));
  if (!standing.best) return;
  assignment.set_best_gates(ToGates(standing.best->cost));
  assignment.set_best_depth(standing.best->depth);
}

}  // namespace tscgrid
