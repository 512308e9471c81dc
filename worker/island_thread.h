#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <thread>
#include <vector>

#include "common/base/mutex.h"
#include "common/grid/island_map.h"
#include "common/grid/island_runner.h"
#include "common/search/problem/problem.h"
#include "worker/pending_claims.h"

namespace tscgrid {

// One of a worker's threads. It keeps searching on its last order until it gets another, however
// long the coordinator is silent. Thread-safe.
class IslandThread {
 public:
  struct Pace {
    bool idle_priority = false;
    int cpu_share = 100;  // The percentage of the time that it works.
    bool log_migrants = false;
  };

  struct Order {
    uint64_t lease = 0;  // 0 means idle.
    RunName run;
    std::shared_ptr<const Problem> problem;
    uint64_t seed = 0;
    std::optional<Prospect> prospect;  // Until the island has been told.
  };

  struct Report {
    uint64_t lease = 0;
    int64_t evaluations = 0;  // Under that lease.
    std::optional<Cost> best_cost;
    bool is_area = false;
    std::optional<CellFigures> nearest;
    std::vector<Genotype> emigrants;
  };

  // In all.
  struct Effort {
    int64_t evaluations = 0;
    absl::Duration searching;  // Processor time on the search itself.
  };

  // Finds go into `claims`, which outlives the thread. `on_news` is called, from the thread, after
  // a find and after a change of lease.
  IslandThread(PendingClaims& claims, Pace pace, std::function<void()> on_news);
  ~IslandThread();

  void Give(Order order, std::vector<Genotype> immigrants);
  // With the newest emigrants that fit in `room` bytes, which they use up. The rest are dropped.
  Report TakeReport(size_t& room);

  Effort effort() const;

  // A paused thread keeps its island.
  void SetPaused(bool paused);

  // It ends after the slice that it is in, with its last finds among the pending claims.
  void RequestStop();
  bool AwaitEnd(absl::Duration patience) const;

 private:
  void Loop();
  // Gives the processor time that it took.
  absl::Duration RunSlice(IslandRunner& runner, RunName run,
                          const std::vector<Genotype>& immigrants);

  PendingClaims& claims_;
  const Pace pace_;
  const std::function<void()> on_news_;

  mutable Mutex mutex_;
  mutable std::condition_variable_any ordered_;
  bool paused_ ABSL_GUARDED_BY(mutex_) = false;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  bool ended_ ABSL_GUARDED_BY(mutex_) = false;
  Order order_ ABSL_GUARDED_BY(mutex_);
  std::vector<Genotype> inbox_ ABSL_GUARDED_BY(mutex_);
  Report report_ ABSL_GUARDED_BY(mutex_);

  Effort effort_ ABSL_GUARDED_BY(mutex_);
  std::stop_source stop_;  // Cuts a long evaluation short.
  std::thread thread_;
};

}  // namespace tscgrid
