#include "common/grid/local_grid.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "common/base/duration.h"
#include "common/grid/island_runner.h"

namespace tscgrid {

LocalGrid::LocalGrid(std::shared_ptr<const Problem> problem, int threads,
                     std::optional<Genotype> start, absl::Duration elapsed)
    : problem_(std::move(problem)),
      start_(std::move(start)),
      began_(SteadyNow() - elapsed),
      random_(problem_->settings().seed),
      running_(threads) {
  findings_.plain = problem_->seed();
  const MutexLock lock(mutex_);
  for (int i = 0; i < threads; ++i) {
    threads_.emplace_back(&LocalGrid::RunIsland, this, map_.Claim(), threads);
  }
}

LocalGrid::Findings LocalGrid::findings() const {
  const MutexLock lock(mutex_);
  return findings_;
}

void LocalGrid::Stop() {
  stop_.request_stop();
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
}

void LocalGrid::RunIsland(GridCell cell, int threads) {
  const Settings& settings = problem_->settings();
  const CostModel& model = problem_->cost_model();
  const int64_t budget = settings.evaluations.value_or(std::numeric_limits<int64_t>::max());
  IslandRunner runner(problem_, Random::Derive(settings.seed, IndexOf(cell)), stop_.get_token());
  if (start_) runner.island().Immigrate(*start_).IgnoreError();
  MutexLock lock(mutex_);
  while (!stop_.stop_requested() && evaluations_granted_ < budget) {
    const int64_t granted = std::min(runner.slice(), budget - evaluations_granted_);
    evaluations_granted_ += granted;
    const std::vector<Migrant> immigrants = map_.Collect(cell);
    const std::optional<Score> to_beat = findings_.score;
    runner.Expect(Prospect::Of(settings, threads, SteadyNow() - began_, findings_.evaluations));
    lock.unlock();

    for (const Migrant& migrant : immigrants)
      runner.island().Immigrate(migrant.genotype).IgnoreError();
    const int64_t done = runner.Run(granted);
    std::vector<Genotype> emigrants;
    while (auto emigrant = threads > 1 ? runner.DueEmigrant() : std::nullopt) {
      emigrants.push_back(*std::move(emigrant));
    }
    const std::optional<Score> score = runner.island().best_score();
    Genotype best = Beats(score, to_beat) ? runner.island().Best() : Genotype();

    lock.lock();
    evaluations_granted_ -= granted - done;
    findings_.evaluations += done;
    for (Genotype& emigrant : emigrants) map_.Send({std::move(emigrant), cell}, random_);
    if (model.Of(runner.island().plain()) < model.Of(findings_.plain))
      findings_.plain = runner.island().plain();
    if (Beats(score, findings_.score)) {
      findings_.score = score;
      findings_.genotype = std::move(best);
      if (settings.RuleMet(absl::ZeroDuration(), 0, score->cost)) stop_.request_stop();
    }
  }
  findings_.finished = --running_ == 0;
}

}  // namespace tscgrid
