// The quick timing of a circuit that stays as it is.
#pragma once

#include "common/search/mapping/instantiation.h"
#include "common/search/mapping/quick_timer.h"

namespace tscgrid {

class TimedCover {
 public:
  // `mapper` outlives it. Both clocks are run.
  TimedCover(const GroupedCircuit& circuit, const CellMapper& mapper);
  TimedCover(const TimedCover&) = delete;
  TimedCover& operator=(const TimedCover&) = delete;

  const MappedCircuit& circuit() const { return instances_.circuit(); }
  const QuickTimer& timer() const { return timer_; }
  int NetOf(Signal root) const { return instances_.NetOf(root); }

 private:
  const TreeCover cover_;
  Instantiation instances_;
  std::vector<CheckedNets> groups_;
  QuickTimer timer_;
};

}  // namespace tscgrid
