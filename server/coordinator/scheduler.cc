#include "server/coordinator/scheduler.h"

#include <algorithm>
#include <utility>

namespace tscgrid {

std::optional<db::RunId> ChooseRun(OpenRuns runs, ThreadState thread, absl::Duration turn) {
  if (runs.empty()) return std::nullopt;
  const auto share = [](const LiveRun& run, int change) {
    return static_cast<double>(run.map.islands() + change) / run.definition.weight;
  };
  const auto need = [&](const LiveRun& run) { return std::pair(share(run, 0), run.last_served); };
  const LiveRuns::value_type* neediest = runs[0];
  const LiveRun* own = nullptr;
  int lightest = neediest->second.definition.weight;
  for (const LiveRuns::value_type* run : runs) {
    if (need(run->second) < need(neediest->second)) neediest = run;
    if (run->first == thread.run) own = &run->second;
    lightest = std::min(lightest, run->second.definition.weight);
  }
  if (own == nullptr) return neediest->first;
  const bool fairer = share(*own, -1) > share(neediest->second, 0);
  const bool turn_over = neediest->second.map.islands() == 0 &&
                         thread.held >= turn * own->definition.weight / lightest;
  return fairer || turn_over ? neediest->first : *thread.run;
}

}  // namespace tscgrid
