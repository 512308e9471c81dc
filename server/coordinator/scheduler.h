#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/time/time.h"
#include "common/base/random.h"
#include "server/coordinator/live_run.h"
#include "server/coordinator/timing.h"

namespace tscgrid {

// Sets each run's share, after `elapsed` on a grid of that many threads.
//
// A run has stalled once it has gone without a record for as long as it took to get the last one,
// and for at least Timing::least_stall, or more for a large circuit. Its pace then falls with the
// square of the stall, to a thousandth. Paces are relative to the best, so runs that have all
// stalled for long share by their weights again.
void Apportion(LiveRuns& runs, int64_t threads, absl::Duration elapsed, const Timing& timing,
               Random& random);

// Unless all of them are rationed, and there is thus nothing better to do.
void LeaveOutResting(std::vector<const LiveRuns::value_type*>& runs);

// The runs that run, and that a worker can and may do.
using OpenRuns = std::span<const LiveRuns::value_type* const>;

// What a worker's thread is doing when it asks for work.
struct ThreadState {
  std::optional<db::RunId> run;  // The run under whose lease it works.
  absl::Duration held;           // For how long it has.
};

// The run that the thread should work on, if any is open. Runs share islands by paced weight, and a
// thread moves only when that makes the shares fairer, since moving costs its population. With more
// runs than islands, runs take turns of `turn` times their weight over the lightest's, the one that
// has waited longest first.
std::optional<db::RunId> ChooseRun(OpenRuns runs, ThreadState thread, absl::Duration turn);

}  // namespace tscgrid
