#include "server/coordinator/scheduler.h"

#include <algorithm>
#include <utility>

namespace tscgrid {
namespace {

constexpr double kLeastPace = 1e-3;
// Past this size, the least stall grows with the circuit, as a pass of the search does.
constexpr double kGatesOfSmallCircuit = 200;
// Runs that are nearly level just take turns.
constexpr double kMostRationedPace = 0.5;

double PaceOf(const LiveRun& run, absl::Duration least_stall) {
  const double scale = static_cast<double>(run.problem->seed().gates.size()) / kGatesOfSmallCircuit;
  const double expected = std::max(absl::ToDoubleSeconds(least_stall) * std::max(scale, 1.0),
                                   run.totals.improved_seconds);
  const double ratio = expected / std::max(run.totals.stall_seconds(), expected);
  return std::max(ratio * ratio, kLeastPace);
}

}  // namespace

void Apportion(LiveRuns& runs, int64_t threads, absl::Duration elapsed, const Timing& timing,
               Random& random) {
  std::vector<LiveRun*> searching;
  double best = 0;
  double total = 0;
  for (auto& [id, run] : runs) {
    if (!run.searching()) {
      run.share = {};
      continue;
    }
    searching.push_back(&run);
    run.share.pace = PaceOf(run, timing.least_stall);
    best = std::max(best, run.share.pace);
    total += run.paced_weight();
  }
  for (LiveRun* run : searching) {
    Share& share = run->share;
    const double islands = static_cast<double>(threads) * run->paced_weight() / total;
    share.pace /= best;
    if (islands >= 1 || share.pace > kMostRationedPace) {
      share = {share.pace};
      continue;
    }
    // The random start keeps the turns of many runs from falling together.
    if (!share.rationed) share = {share.pace, true, true, timing.turn * random.Unit()};
    share.due =
        std::clamp(share.due + elapsed * (islands - run->map.islands()), -timing.turn, timing.turn);
    share.resting = share.resting ? share.due < timing.turn : share.due <= absl::ZeroDuration();
  }
}

void LeaveOutResting(std::vector<const LiveRuns::value_type*>& runs) {
  if (std::ranges::all_of(runs, [](const auto* run) { return run->second.share.rationed; })) return;
  std::erase_if(runs, [](const auto* run) { return run->second.share.resting; });
}

std::optional<db::RunId> ChooseRun(OpenRuns runs, ThreadState thread, absl::Duration turn) {
  if (runs.empty()) return std::nullopt;
  const auto share = [](const LiveRun& run, int change) {
    return static_cast<double>(run.map.islands() + change) / run.paced_weight();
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
