// Scores as the wire carries them: in gates, or for a run with a library in area.
#pragma once

#include <optional>

#include "common/cost/front.h"
#include "common/cost/gate_count.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

inline bool StatesCost(const v1::Claim& claim) { return claim.has_gates() || claim.has_area(); }

// A plain circuit has no depth.
inline Score ScoreOf(const v1::Claim& claim) {
  return {claim.has_area() ? Cost(claim.area()) : FromGates(claim.gates()),
          static_cast<int>(claim.depth())};
}

inline TradeOff TradeOffOf(const v1::Claim& claim) {
  return {ScoreOf(claim).cost, static_cast<int>(claim.front_delay())};
}

inline void SetCost(Cost cost, const CostModel& model, v1::Claim& claim) {
  model.is_area() ? claim.set_area(cost.units()) : claim.set_gates(ToGates(cost));
}

// What a worker has to beat on a run.
struct Standing {
  Cost plain;
  std::optional<Score> best;
};

inline Standing StandingOf(const v1::Assignment& assignment) {
  Standing standing{assignment.has_plain_area() ? Cost(assignment.plain_area())
                                                : FromGates(assignment.plain_gates())};
  const auto depth = static_cast<int>(assignment.best_depth());
  if (assignment.has_best_gates()) standing.best = {FromGates(assignment.best_gates()), depth};
  if (assignment.has_best_area()) standing.best = {Cost(assignment.best_area()), depth};
  return standing;
}

inline void SetStanding(const Standing& standing, const CostModel& model,
                        v1::Assignment& assignment) {
  model.is_area() ? assignment.set_plain_area(standing.plain.units())
                  : assignment.set_plain_gates(ToGates(standing.plain));
  if (!standing.best) return;
  const Cost best = standing.best->cost;
  model.is_area() ? assignment.set_best_area(best.units())
                  : assignment.set_best_gates(ToGates(best));
  assignment.set_best_depth(standing.best->depth);
}

}  // namespace tscgrid
