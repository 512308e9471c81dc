#pragma once

#include <condition_variable>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/base/mutex.h"
#include "worker/finds_file.h"
#include "worker/island_thread.h"
#include "worker/known_runs.h"
#include "worker/link.h"
#include "worker/pending_claims.h"
#include "worker/status.h"

namespace tscgrid {

struct WorkerOptions {
  JoinString join;
  std::string key;
  std::filesystem::path folder;  // For finds that are not yet delivered.
  std::string name;
  std::string volunteer_key;
  int threads = 1;
  int64_t memory = int64_t{1} << 30;  // The bytes that runs may take, in all.
  IslandThread::Pace pace;
  absl::Duration release_after = absl::Seconds(20);  // The pause that costs it its cells.
};

// Runs islands for a coordinator, and keeps it informed.
class Worker {
 public:
  explicit Worker(WorkerOptions options);

  // Works until `stop`, then delivers its last finds and gives its cells back. It retries
  // whatever goes wrong, and fails only if the coordinator says that its token is revoked.
  absl::Status Run(const std::stop_token& stop);

  // These may be called from any thread.

  // With no reason, it goes on.
  void PauseBecause(const std::optional<std::string>& reason);
  // Its totals are of this start alone.
  WorkerStatus Status() const;
  // Run does not wait long for them, and destruction does.
  bool ThreadsHaveEnded() const;

 private:
  absl::Status Work(const std::stop_token& stop);
  void SitOutPause(const std::stop_token& stop);
  void DeliverClaims();
  void Leave();
  v1::SyncRequest Report(bool leaving);
  absl::Status Sync(const v1::SyncRequest& request, absl::Duration timeout,
                    const std::stop_token& stop, v1::SyncResponse& response);
  void ApplyAssignments(const v1::SyncResponse& response);
  // Sleeps at least `least` and at most `most`, waking between them for news.
  void AwaitNextCall(absl::Duration least, absl::Duration most, const std::stop_token& stop);

  const WorkerOptions options_;

  // Used by Run alone.
  Link link_;
  KnownRuns runs_;
  uint64_t session_;
  uint64_t sequence_ = 0;
  absl::Duration interval_ = absl::Seconds(1);
  size_t emigrant_room_ = 0;
  int64_t id_ = 0;
  std::vector<uint64_t> leases_;

  mutable Mutex mutex_;
  std::condition_variable_any woken_;
  bool news_ ABSL_GUARDED_BY(mutex_) = false;
  WorkerStatus status_ ABSL_GUARDED_BY(mutex_);

  PendingClaims claims_;
  std::optional<FindsFile> finds_;  // Once the grid has said which one it is.
  std::vector<std::unique_ptr<IslandThread>> threads_;
};

}  // namespace tscgrid
