#pragma once

#include "common/base/random.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

// The course of one offspring's walk. It starts warm and under so little pressure that parts of
// the checker melt away, and ends cold and under enough to grow them back, often in a better form.
//
// Each circuit carries the schedule that produced it, and its offspring try variations of that. So
// a line of descent learns what suits its circuit, and migrants take that knowledge along.
struct Schedule {
  float temperature;  // At the start, in gates.
  float pressure;     // At the start.
  float length;       // In moves per gate.

  static Schedule Default();
  // Cold and under full pressure throughout: the quickest way down from a new start.
  static Schedule Quench();

  // `progress` runs from 0 to 1, and on past it for a walk that is not yet sound.
  Climate At(double progress) const;

  int64_t MovesFor(const Circuit& circuit) const {
    return static_cast<int64_t>(length) * circuit.Size();
  }

  Schedule Varied(Random& random) const;

  // Brings every field into its range. It takes any bits, since migrants are not trusted.
  Schedule Clamped() const;
};

}  // namespace tscgrid
