#include "server/coordinator/scheduler.h"

#include <utility>

namespace tscgrid {

std::optional<db::RunId> ChooseRun(const LiveRuns& runs, ThreadState thread, absl::Duration turn) {
  const auto need = [](const LiveRun& run) {
    return std::pair(run.map.islands(), run.last_served);
  };
  auto neediest = runs.end();
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    if (run->second.running() &&
        (neediest == runs.end() || need(run->second) < need(neediest->second))) {
      neediest = run;
    }
  }
  if (neediest == runs.end()) return std::nullopt;
  if (!thread.run || !runs.at(*thread.run).running()) return neediest->first;
  const int fewest = neediest->second.map.islands();
  const bool evens_out = runs.at(*thread.run).map.islands() >= fewest + 2;
  const bool turn_over = fewest == 0 && thread.held >= turn;
  return evens_out || turn_over ? neediest->first : *thread.run;
}

}  // namespace tscgrid
