#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "common/grid/island_map.h"
#include "common/search/island_runner.h"
#include "common/search/problem.h"
#include "worker/claim_book.h"

namespace tscgrid {

// One of a worker's threads. It keeps searching on its last order until it gets another, however
// long the coordinator is silent. Thread-safe.
class IslandThread {
 public:
  struct Order {
    uint64_t lease = 0;  // 0 means idle.
    RunName run;
    std::shared_ptr<const Problem> problem;
    uint64_t seed = 0;
  };

  struct Report {
    uint64_t lease = 0;
    int64_t evaluations = 0;  // Under that lease.
    std::optional<int> best_gates;
    std::vector<Genotype> emigrants;
  };

  // Finds go into `claims`, which outlives the thread. `on_news` is called, from the thread, after
  // a find and after a change of lease.
  IslandThread(ClaimBook& claims, bool log_migrants, std::function<void()> on_news);
  ~IslandThread() { Stop(); }

  void Give(Order order, std::vector<Genotype> immigrants);
  // With the newest emigrants that fit in `room` bytes, which they use up. The rest are dropped.
  Report TakeReport(size_t& room);

  // Returns once the thread has ended, with its last finds in the book. The result is the
  // processor time that it spent on the search itself.
  absl::Duration Stop();

 private:
  void Loop();
  void RunSlice(IslandRunner& runner, RunName run, const std::vector<Genotype>& immigrants);

  ClaimBook& claims_;
  const bool log_migrants_;
  const std::function<void()> on_news_;

  std::mutex mutex_;  // Guards the members down to `report_`.
  std::condition_variable ordered_;
  bool stopping_ = false;
  Order order_;
  std::vector<Genotype> inbox_;
  Report report_;

  absl::Duration searching_;  // The thread's own until it ends.
  std::thread thread_;
};

}  // namespace tscgrid
