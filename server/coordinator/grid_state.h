#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/time/time.h"
#include "common/base/mutex.h"
#include "server/coordinator/claim_queue.h"
#include "server/coordinator/dispatcher.h"
#include "server/coordinator/worker_registry.h"

namespace tscgrid {

// All that the coordinator holds in memory, under one lock, so that a sync sees it at one moment.
struct GridState {
  struct Listing {
    int64_t mark = 0;
    bool is_private = false;
    bool hidden = false;
  };

  struct Offence {
    db::WorkerId worker = 0;
    std::string why;
    bool shuts_out = false;
  };

  GridState(Timing timing, uint64_t seed, std::function<absl::Time()> time)
      : clock(std::move(time)), dispatcher(timing, seed) {}

  // For a run that is in memory. See RunLoader::WithRun.
  LiveRun& run(db::RunId id) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    return dispatcher.runs().at(id);
  }
  // Null if it is not.
  LiveRun* FindRun(db::RunId id) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    const auto found = dispatcher.runs().find(id);
    return found == dispatcher.runs().end() ? nullptr : &found->second;
  }

  const std::function<absl::Time()> clock;

  // Never held during I/O or a proof, and no other lock is taken under it.
  Mutex mutex;
  Dispatcher dispatcher ABSL_GUARDED_BY(mutex);
  WorkerRegistry registry ABSL_GUARDED_BY(mutex);
  ClaimQueue claims ABSL_GUARDED_BY(mutex);
  std::condition_variable_any claims_changed;
  // Every run, so that a wrong id costs no query.
  std::map<db::RunId, Listing> catalogue ABSL_GUARDED_BY(mutex);
  std::vector<Offence> unlogged ABSL_GUARDED_BY(mutex);
};

}  // namespace tscgrid
