#include "server/coordinator/sync_handler.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "proto/limits.h"
#include "server/coordinator/membership.h"

namespace tscgrid {
namespace {

void TellToWait(const v1::SyncRequest& request, absl::Duration wait, v1::SyncResponse& response) {
  for (int i = 0; i < request.islands_size(); ++i) response.add_assignments();
  for (int i = 0; i < request.claims_size(); ++i) response.add_outcomes(v1::CLAIM_OUTCOME_RETRY);
  response.set_interval_ms(absl::ToInt64Milliseconds(wait));
}

}  // namespace

absl::Status SyncHandler::Sync(const Caller& caller, const v1::SyncRequest& request,
                               v1::SyncResponse& response) {
  const std::string key_digest = Digest(request.worker_key());
  std::vector<ClaimQueue::Job> jobs;
  for (const v1::Claim& claim : request.claims()) {
    ClaimQueue::Job& job = jobs.emplace_back(ClaimQueue::Job{0, caller.is_operator, claim});
    job.claim.DiscardUnknownFields();
    job.digest = Digest(job.claim.SerializeAsString());
  }
  response.set_grid_id(grid_id_);

  MutexLock lock(state_.mutex);
  const absl::Time now = state_.clock();
  ASSIGN_OR_RETURN(
      const std::optional<db::WorkerId> worker,
      state_.registry.Admit(caller, key_digest, request, now, state_.dispatcher.Interval()));
  if (!worker) {
    TellToWait(request, state_.dispatcher.Interval() / 4, response);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const std::string complaint,
                   state_.dispatcher.Sync(*worker, caller.is_operator, request, now, response));
  if (!complaint.empty())
    RecordOffence(state_, metrics_, *worker, false, "a migrant: " + complaint);
  for (ClaimQueue::Job& job : jobs) {
    job.worker = *worker;
    response.add_outcomes(Receive(std::move(job)));
  }
  lock.unlock();
  if (request.leaving()) Log({"worker_left", {{"worker", *worker}}}, "worker ", *worker, " left");
  return absl::OkStatus();
}

void SyncHandler::CountAnswer(db::TokenId token, size_t bytes) {
  const MutexLock lock(state_.mutex);
  state_.registry.CountAnswer(token, bytes, state_.clock());
}

v1::ClaimOutcome SyncHandler::Receive(ClaimQueue::Job job) {
  if (const auto outcome = state_.claims.OutcomeOf(job.worker, job.digest)) return *outcome;
  const v1::Claim& claim = job.claim;
  if (std::max(claim.record().size(), claim.plain().size()) > kMaxGenotypeBytes) {
    RecordOffence(state_, metrics_, job.worker, true,
                  absl::StrCat("a claim of over ", kMaxGenotypeBytes, " bytes"));
    state_.claims.Remember(job, v1::CLAIM_OUTCOME_REJECTED);
    return v1::CLAIM_OUTCOME_REJECTED;
  }
  // A private run does not exist, as far as a volunteer can tell.
  const auto listed = state_.catalogue.find(claim.run_id());
  if (listed == state_.catalogue.end() || (listed->second.is_private && !job.trusted) ||
      (claim.run_mark() != 0 && claim.run_mark() != static_cast<uint64_t>(listed->second.mark))) {
    return v1::CLAIM_OUTCOME_UNKNOWN_RUN;
  }
  const LiveRun* const run = state_.FindRun(claim.run_id());
  if (run != nullptr && StatesCost(claim) && !run->Wants(claim, ScoreOf(claim)))
    return v1::CLAIM_OUTCOME_SUPERSEDED;
  if (state_.claims.Offer(std::move(job))) state_.claims_changed.notify_one();
  return v1::CLAIM_OUTCOME_RETRY;
}

}  // namespace tscgrid
