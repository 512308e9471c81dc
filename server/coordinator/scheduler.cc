#include "server/coordinator/scheduler.h"

#include <algorithm>
#include <utility>

namespace tscgrid {

std::optional<db::RunId> ChooseRun(const LiveRuns& runs, ThreadState thread, absl::Duration turn) {
  const auto need = [](const LiveRun& run) {
    return std::pair(run.map.islands(), run.last_served);
  };
  const auto is_open = [&](db::RunId id) {
    return runs.at(id).running() &&
           std::count(thread.declined.begin(), thread.declined.end(), id) == 0;
  };
  auto neediest = runs.end();
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    if (is_open(run->first) &&
        (neediest == runs.end() || need(run->second) < need(neediest->second))) {
      neediest = run;
    }
  }
  if (neediest == runs.end()) return std::nullopt;
  if (!thread.run || !is_open(*thread.run)) return neediest->first;
  const int fewest = neediest->second.map.islands();
  const bool evens_out = runs.at(*thread.run).map.islands() >= fewest + 2;
  const bool turn_over = fewest == 0 && thread.held >= turn;
  return evens_out || turn_over ? neediest->first : *thread.run;
}

}  // namespace tscgrid
