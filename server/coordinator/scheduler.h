#pragma once

#include <optional>
#include <span>

#include "absl/time/time.h"
#include "server/coordinator/live_run.h"

namespace tscgrid {

// The runs that run, and that a worker can and may do.
using OpenRuns = std::span<const LiveRuns::value_type* const>;

// What a worker's thread is doing when it asks for work.
struct ThreadState {
  std::optional<db::RunId> run;  // The run under whose lease it works.
  absl::Duration held;           // For how long it has.
};

// The run that the thread should work on, if any is open. Runs share islands by weight, and a
// thread moves only when that makes the shares fairer, since moving costs its population. With more
// runs than islands, runs take turns of `turn` times their weight over the lightest's, the one that
// has waited longest first.
std::optional<db::RunId> ChooseRun(OpenRuns runs, ThreadState thread, absl::Duration turn);

}  // namespace tscgrid
