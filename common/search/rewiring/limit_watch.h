// How far a cover is from keeping its limits on delay, depth and fan-out.
#pragma once

#include <vector>

#include "common/search/mapping/instantiation.h"
#include "common/search/rewiring/cell_limits.h"
#include "common/search/rewiring/network.h"

namespace tscgrid {

class LimitWatch {
 public:
  // The first three outlive it. `circuit` is the one that the network began as.
  LimitWatch(const Network& network, const TreeCover& cover, const CellMapper& mapper,
             const Circuit& circuit, CellLimits limits);

  bool limits_delay() const { return !limits_.deadlines[Clock::kDelay].empty(); }

  // 0 if the cover keeps them. Otherwise it grows by about 1 for each gate's delay, level or pair
  // of pins too many. The network may be under change.
  double Excess();

  // The rest are as of the last Survey, which is between changes.
  void Survey();
  // Gates whose nets are late or nearly so, and signals with too many pins.
  const std::vector<Slot>& critical() const { return critical_; }
  // By slot, in small steps of the time that is limited.
  const std::vector<int16_t>& arrivals() const { return arrivals_; }

 private:
  void Time();
  float TimeAt(Clock clock, size_t end) const;

  const Network& network_;
  const TreeCover& cover_;
  CellLimits limits_;
  Instantiation instances_;
  QuickTimer timer_;
  std::vector<CheckedNets> groups_;  // The first few are in use.
  std::vector<Slot> critical_;
  std::vector<int16_t> arrivals_;
};

}  // namespace tscgrid
