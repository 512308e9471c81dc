#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "server/coordinator/grid_state.h"
#include "server/coordinator/metrics.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// Answers a worker's call from memory, and queues its claims. Thread-safe. It has no store and no
// prover, and so never waits for either.
class SyncHandler {
 public:
  SyncHandler(GridState& state, Metrics& metrics, int64_t grid_id)
      : state_(state), metrics_(metrics), grid_id_(grid_id) {}

  // `request` has passed DecodeSyncRequest.
  absl::Status Sync(const Caller& caller, const v1::SyncRequest& request,
                    v1::SyncResponse& response);

  // Counts an answer against its token's limit of traffic.
  void CountAnswer(db::TokenId token, size_t bytes);

 private:
  v1::ClaimOutcome Receive(ClaimQueue::Job job) ABSL_EXCLUSIVE_LOCKS_REQUIRED(state_.mutex);

  GridState& state_;
  Metrics& metrics_;
  const int64_t grid_id_;
};

}  // namespace tscgrid
