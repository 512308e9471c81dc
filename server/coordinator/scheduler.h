#pragma once

#include <optional>
#include <span>

#include "absl/time/time.h"
#include "server/coordinator/live_run.h"

namespace tscgrid {

// What a worker's thread is doing when it asks for work.
struct ThreadState {
  std::optional<db::RunId> run;         // The run under whose lease it works.
  absl::Duration held;                  // For how long it has.
  std::span<const db::RunId> declined;  // Runs that its worker cannot do.
};

// The run that the thread should work on, if any is running. Runs share islands evenly, and a
// thread moves only when that evens them out, since moving costs its population. With more runs
// than islands, runs take turns of length `turn`, the one that has waited longest first.
std::optional<db::RunId> ChooseRun(const LiveRuns& runs, ThreadState thread, absl::Duration turn);

}  // namespace tscgrid
