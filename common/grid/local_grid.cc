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
  plain_cost_ = problem_->cost_model().Of(problem_->seed());
  for (int i = 0; i < threads; ++i) {
    threads_.emplace_back(&LocalGrid::RunIsland, this, map_.Claim(), threads);
  }
}

LocalGrid::Findings LocalGrid::findings() const {
  const MutexLock lock(mutex_);
  return findings_;
}

Front<Genotype> LocalGrid::front() const {
  const MutexLock lock(mutex_);
  return front_;
}

void LocalGrid::Stop() {
  stop_.request_stop();
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
}

void LocalGrid::RunIsland(GridCell cell, int threads) {
  const Settings& settings = problem_->settings();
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

    const Cost plain_cost = runner.PlainCost();
    lock.lock();
    evaluations_granted_ -= granted - done;
    findings_.evaluations += done;
    for (Genotype& emigrant : emigrants) map_.Send({std::move(emigrant), cell}, random_);
    if (plain_cost < plain_cost_) {
      plain_cost_ = plain_cost;
      findings_.plain = runner.island().plain();
    }
    for (const auto& [place, genotype] : runner.island().trade_offs()) {
      if (front_.Wants(place)) front_.Add(place, genotype);
    }
    if (const auto nearest = runner.island().nearest();
        nearest && IsNearerToLimits(*nearest, findings_.nearest, settings.rules))
      findings_.nearest = nearest;
    if (Beats(score, findings_.score)) {
      findings_.score = score;
      findings_.genotype = std::move(best);
      if (settings.RuleMet(absl::ZeroDuration(), 0, score->cost)) stop_.request_stop();
    }
  }
  findings_.finished = --running_ == 0;
}

}  // namespace tscgrid
