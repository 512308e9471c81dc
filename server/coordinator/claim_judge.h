#pragma once

#include <optional>
#include <stop_token>

#include "absl/status/statusor.h"
#include "server/coordinator/metrics.h"
#include "server/coordinator/run_loader.h"

namespace tscgrid {

// Proves the claims on the queue, and stores those that are records. Thread-safe.
class ClaimJudge {
 public:
  ClaimJudge(GridState& state, RunLoader& loader, Metrics& metrics)
      : state_(state), loader_(loader), metrics_(metrics) {}

  // Judges one claim, waiting up to `patience` for there to be one. False if there was none.
  bool JudgeNext(absl::Duration patience, const std::stop_token& stop = {});
  bool HasClaims();

 private:
  absl::StatusOr<v1::ClaimOutcome> Judge(const ClaimQueue::Job& job, const std::stop_token& stop);
  bool IsWanted(const v1::Claim& claim, Score score);
  absl::StatusOr<v1::ClaimOutcome> Commit(const ClaimQueue::Job& job, const PlainSize& plain,
                                          const std::optional<Record>& record);

  GridState& state_;
  RunLoader& loader_;
  Metrics& metrics_;
};

}  // namespace tscgrid
