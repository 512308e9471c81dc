// What a walk in cells must keep to, so that the whole circuit keeps the run's limits.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "common/search/mapping/quick_timer.h"

namespace tscgrid {

struct Deadline {
  float limit = HUGE_VALF;
  // How long it takes at the start, by a better timer or in the whole circuit. The walk allows for
  // the difference from its own estimate.
  std::optional<float> measured;
};

struct CellLimits {
  // For each output, and then the rails. Empty for a clock that has no limit.
  ByClock<std::vector<Deadline>> deadlines;
  std::optional<int> max_fanout;
  // For each input and then each output, or empty.
  std::vector<PortConditions> ports;
  // Their loads and arrivals are those at the start, with the walk's own part in them.
  bool ports_are_measured = false;
  float flip_flop_delay = 0;  // What a path loses to them, for a timer that leaves the ports out.
};

}  // namespace tscgrid
