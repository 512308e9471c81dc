#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "common/base/mutex.h"
#include "common/grid/island_map.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// A grid in one process: an island per thread, on the same map as the coordinator's.
//
// The threads stop by themselves at the settings' evaluations or cost, so with one thread such a
// search is exactly repeatable. The time limit is for the caller to keep.
class LocalGrid {
 public:
  // What the islands have found so far. None of it is proved.
  struct Findings {
    int64_t evaluations = 0;
    std::optional<Score> score;
    Genotype genotype;
    Circuit plain;
    std::optional<CellFigures> nearest;
    bool finished = false;  // Every thread has stopped.
  };

  // Each island first takes in `start`, if there is one. `elapsed` of the time is gone already.
  LocalGrid(std::shared_ptr<const Problem> problem, int threads,
            std::optional<Genotype> start = std::nullopt, absl::Duration elapsed = {});
  ~LocalGrid() { Stop(); }

  Findings findings() const;
  // With --front. Nor is this proved.
  Front<Genotype> front() const;

  // Returns once every thread has ended and reported.
  void Stop();

 private:
  void RunIsland(GridCell cell, int threads);

  const std::shared_ptr<const Problem> problem_;
  const std::optional<Genotype> start_;
  const absl::Time began_;
  std::stop_source stop_;

  mutable Mutex mutex_;
  IslandMap map_ ABSL_GUARDED_BY(mutex_);
  Random random_ ABSL_GUARDED_BY(mutex_);
  Findings findings_ ABSL_GUARDED_BY(mutex_);
  Front<Genotype> front_ ABSL_GUARDED_BY(mutex_);
  Cost plain_cost_ ABSL_GUARDED_BY(mutex_);
  int64_t evaluations_granted_ ABSL_GUARDED_BY(mutex_) = 0;
  int running_ ABSL_GUARDED_BY(mutex_) = 0;

  std::vector<std::thread> threads_;
};

}  // namespace tscgrid
