#pragma once

#include "common/base/random.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

// The course of one offspring's walk. It starts warm, with so low a penalty weight that parts of
// the checker are dropped, and ends cold, with enough to bring them back, often in a better form.
//
// Each circuit carries the schedule that produced it, and its offspring try variations of that. So
// a line of descent learns what suits its circuit, and migrants take that knowledge along.
struct AnnealingSchedule {
  float temperature;     // At the start, in gates.
  float penalty_weight;  // At the start.
  float length;          // In moves per gate.

  static AnnealingSchedule Default();
  // Cold and at the full penalty weight throughout: the quickest way down from a new start.
  static AnnealingSchedule Quench();

  // `progress` runs from 0 to 1, and on past it for a walk that is not yet sound.
  AnnealingParameters At(double progress) const;

  int64_t MovesFor(const Circuit& circuit) const {
    return static_cast<int64_t>(length) * circuit.total_gates();
  }

  AnnealingSchedule Varied(Random& random) const;

  // Brings every field into its range. It takes any bits, since migrants are not trusted.
  AnnealingSchedule Clamped() const;
};

}  // namespace tscgrid
