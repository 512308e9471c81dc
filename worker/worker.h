#pragma once

#include <condition_variable>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "proto/connection.h"
#include "tscgrid/v1/grid.grpc.pb.h"
#include "worker/claim_book.h"
#include "worker/island_thread.h"

namespace tscgrid {

struct WorkerOptions {
  JoinString join;
  std::string key;
  std::string name;
  int threads = 1;
  bool verbose = false;
};

// Runs islands for a coordinator, and keeps it informed.
class Worker {
 public:
  explicit Worker(WorkerOptions options);

  // Works until Stop, then delivers its last finds and gives its cells back. It retries for as long
  // as the coordinator is unreachable, and fails only if the coordinator refuses it for good.
  absl::Status Run();

  // May be called from any thread.
  void Stop();

 private:
  absl::Status Sync(bool leaving);
  absl::Status Call(const v1::SyncRequest& request, v1::SyncResponse& response);
  void Settle(const std::vector<ClaimBook::Claim>& claims, const v1::SyncResponse& response);
  void LearnRuns(const v1::SyncResponse& response);
  void Obey(const v1::SyncResponse& response);
  // Sleeps at least `least` and at most `most`, waking between them for news. False once stopping.
  bool Pause(absl::Duration least, absl::Duration most);

  const WorkerOptions options_;
  const uint64_t session_;

  // Used by Run alone.
  std::unique_ptr<v1::Grid::Stub> stub_;
  uint64_t sequence_ = 0;
  absl::Duration interval_ = absl::Seconds(1);
  int64_t id_ = 0;
  std::map<int64_t, std::shared_ptr<const Problem>> problems_;
  std::set<int64_t> declined_;
  std::vector<uint64_t> leases_;

  std::mutex mutex_;  // Guards the members down to `claims_`.
  std::condition_variable woken_;
  bool news_ = false;
  bool stopping_ = false;
  grpc::ClientContext* call_ = nullptr;  // The one in progress, if Stop may cancel it.

  ClaimBook claims_;
  std::vector<std::unique_ptr<IslandThread>> threads_;
};

}  // namespace tscgrid
