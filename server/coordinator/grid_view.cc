#include "server/coordinator/grid_view.h"

#include "common/base/status.h"

namespace tscgrid {

absl::StatusOr<std::vector<RunView>> GridView::ListRuns(std::optional<db::RunId> only) {
  // With writes held off, a run that shows as settled also shows its last record.
  const MutexLock writing(ordered_.mutex);
  ASSIGN_OR_RETURN(std::vector<db::Run> runs, ordered_.store->ListRuns(only));
  std::vector<RunView> views;
  const MutexLock lock(state_.mutex);
  for (db::Run& stored : runs) {
    RunView& view = views.emplace_back(RunView{std::move(stored)});
    const LiveRun* const live = state_.FindRun(view.stored.id);
    if (live == nullptr) continue;
    const LiveRun& run = *live;
    view.stored.totals = run.totals;
    view.settling = state_.dispatcher.IsSettling(run, state_.clock()) ||
                    (!run.running() && (run.unsaved || state_.claims.Holds(view.stored.id)));
    view.island_count = run.map.islands();
    view.resting = run.searching() && run.share.resting && view.island_count == 0;
    if (!run.best) view.nearest = run.nearest;
  }
  return views;
}

std::vector<std::pair<db::WorkerId, db::Activity::Island>> GridView::IslandsOf(db::RunId id) {
  const MutexLock lock(state_.mutex);
  return state_.dispatcher.IslandsOf(id);
}

std::string GridView::IdleReasonOf(db::WorkerId id) {
  const MutexLock lock(state_.mutex);
  return state_.dispatcher.IdleReasonOf(id);
}

bool GridView::IsPublic(db::RunId id) {
  const MutexLock lock(state_.mutex);
  const auto listed = state_.catalogue.find(id);
  return listed != state_.catalogue.end() && !listed->second.is_private && !listed->second.hidden;
}

std::vector<MigrationEvent> GridView::RecentMigrations(db::RunId id) {
  const MutexLock lock(state_.mutex);
  const LiveRun* const run = state_.FindRun(id);
  if (run == nullptr) return {};
  std::vector<MigrationEvent> recent;
  for (const MigrationEvent& migration : run->migrations) {
    if (state_.clock() - migration.time < 5 * state_.dispatcher.Interval())
      recent.push_back(migration);
  }
  return recent;
}

Metrics::Levels GridView::Levels() {
  const MutexLock lock(state_.mutex);
  Metrics::Levels levels{.workers = state_.dispatcher.online(),
                         .waiting_claims = static_cast<int>(state_.claims.waiting()),
                         .interval = state_.dispatcher.Interval()};
  for (const auto& [id, run] : state_.dispatcher.runs()) {
    levels.islands += run.map.islands();
    levels.running_runs += run.running() ? 1 : 0;
  }
  return levels;
}

}  // namespace tscgrid
