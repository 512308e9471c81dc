// What the dispatcher has to tell the database.
#include <algorithm>

#include "server/coordinator/dispatcher.h"

namespace tscgrid {
namespace {

constexpr size_t kWorkersPerBatch = 250;
constexpr size_t kIslandsPerBatch = 4000;
constexpr int kGridCellsWithSavedEmigrants = 8;
constexpr absl::Duration kEmigrantSaveGap = absl::Seconds(30);

std::optional<db::Activity::OfRun> TakeNews(db::RunId id, LiveRun& run, absl::Time now, bool all) {
  const bool last_emigrants = run.emigrants_unsaved && (all || now >= run.emigrants_due ||
                                                        !run.running() || run.map.islands() == 0);
  if (!std::exchange(run.unsaved, false) && !last_emigrants) return std::nullopt;
  // The gap between samples grows with the run, so that a month takes about 1,100 of them.
  const double seconds = run.totals.search_seconds;
  const bool sample = !run.running() || seconds >= run.next_sample_seconds;
  if (sample) run.next_sample_seconds = seconds + std::max(0.9, seconds / 100);
  db::Activity::OfRun news{id, run.totals, sample,
                           run.best ? std::optional(run.best_gates) : std::nullopt,
                           run.map.islands()};
  if (run.best && run.has_library()) news.best_area = ToArea(run.best->cost);
  if (!last_emigrants) return news;
  run.emigrants_unsaved = false;
  run.emigrants_due = now + kEmigrantSaveGap;
  for (Migrant& migrant : run.map.LastEmigrants(kGridCellsWithSavedEmigrants)) {
    news.last_emigrants.push_back({migrant.from.x, migrant.from.y, std::move(migrant.genotype)});
  }
  return news;
}

}  // namespace

db::Activity Dispatcher::TakeActivity(absl::Time now, bool all_emigrants) {
  db::Activity activity;
  for (auto& [id, run] : runs_) {
    if (auto news = TakeNews(id, run, now, all_emigrants))
      activity.runs.push_back(*std::move(news));
  }
  for (size_t rows = 0; !unsaved_workers_.empty() && activity.workers.size() < kWorkersPerBatch &&
                        rows < kIslandsPerBatch;
       unsaved_workers_.pop_front()) {
    const db::WorkerId id = unsaved_workers_.front();
    Worker& worker = workers_.at(id);
    worker.unsaved = false;
    db::Activity::OfWorker& news = activity.workers.emplace_back(
        std::exchange(worker.news, {.worker = id, .online = worker.news.online}));
    news.seconds_silent = worker.session == 0 ? 0 : absl::ToDoubleSeconds(now - worker.last_seen);
    std::vector<db::Activity::Island> islands;
    for (const std::optional<Lease>& lease : worker.leases) {
      if (lease) islands.push_back(lease->ToRow());
    }
    if (islands == worker.saved_islands) continue;
    rows += std::max(islands.size(), worker.saved_islands ? worker.saved_islands->size() : 0);
    news.islands = worker.saved_islands = std::move(islands);
  }
  return activity;
}

void Dispatcher::ReturnActivity(const db::Activity& activity) {
  for (const db::Activity::OfRun& saved : activity.runs) {
    LiveRun& run = runs_.at(saved.run);
    run.unsaved = true;
    run.emigrants_unsaved = run.emigrants_unsaved || !saved.last_emigrants.empty();
  }
  for (const db::Activity::OfWorker& saved : activity.workers) {
    Worker& worker = Touch(saved.worker);
    worker.saved_islands.reset();
    worker.news.evaluations += saved.evaluations;
    for (const auto& [run, traffic] : saved.traffic) {
      db::Activity::Traffic& sum = worker.news.traffic[run];
      sum.emigrants += traffic.emigrants;
      sum.immigrants_from_self += traffic.immigrants_from_self;
      sum.immigrants_from_others += traffic.immigrants_from_others;
    }
  }
}

}  // namespace tscgrid
