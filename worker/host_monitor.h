// What Linux says about the machine. None of it leaves the machine.
#pragma once

#include <filesystem>
#include <utility>

#include "absl/time/time.h"

namespace tscgrid {

class HostMonitor {
 public:
  // `root` stands for "/".
  explicit HostMonitor(std::filesystem::path root = "/") : root_(std::move(root)) {}

  // A battery of the machine's own is discharging, and no supply is plugged in.
  bool OnBattery() const;

  // The percentage of all processors that others have used since the last call. Programs of low
  // priority do not count. `own` is this process's time at normal priority so far.
  double OthersPercent(absl::Duration own);

 private:
  std::filesystem::path root_;
  double others_ = 0;  // In ticks, at the last call.
  double total_ = 0;
};

int LocalMinuteOfDay();

// Gives this thread, and those that it starts, the least claim on the processor that `nice` can.
void BeNice();
// This thread runs only when nothing else wants to.
void RunOnlyWhenIdle();

}  // namespace tscgrid
