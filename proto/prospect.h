// A Prospect on the wire.
#pragma once

#include <algorithm>
#include <cstdint>

#include "common/base/duration.h"
#include "common/grid/island_runner.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

inline void SetProspect(const Prospect& prospect, v1::Assignment& assignment) {
  assignment.set_islands(prospect.islands);
  if (prospect.evaluations_left) assignment.set_evaluations_left(*prospect.evaluations_left);
  if (prospect.deadline != absl::InfiniteFuture())
    assignment.set_milliseconds_left(absl::ToInt64Milliseconds(prospect.deadline - SteadyNow()));
}

// For a thread that works `cpu_share` percent of the time.
inline Prospect ProspectOf(const v1::Assignment& assignment, int cpu_share) {
  Prospect prospect{.islands = std::max(assignment.islands(), 1)};
  if (assignment.has_evaluations_left())
    prospect.evaluations_left =
        std::clamp<int64_t>(assignment.evaluations_left(), 0, INT64_MAX / 4);
  if (assignment.has_milliseconds_left())
    prospect.deadline =
        SteadyNow() + absl::Milliseconds(assignment.milliseconds_left()) / 100 * cpu_share;
  return prospect;
}

}  // namespace tscgrid
