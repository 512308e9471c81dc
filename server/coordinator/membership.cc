#include "server/coordinator/membership.h"

#include <utility>
#include <vector>

#include "common/base/log.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {

absl::Status Membership::Load() {
  const MutexLock writing(ordered_.mutex);
  ASSIGN_OR_RETURN(const std::vector<db::Worker> workers, ordered_.store->ListWorkers());
  const MutexLock lock(state_.mutex);
  state_.registry.Load(workers);
  return absl::OkStatus();
}

absl::Status Membership::EnrolApplicants() {
  const MutexLock writing(ordered_.mutex);
  MutexLock lock(state_.mutex);
  const std::vector<db::Worker> applicants = state_.registry.Applicants();
  lock.unlock();
  if (applicants.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::vector<db::WorkerId> ids, ordered_.store->Enrol(applicants));
  for (size_t i = 0; i < ids.size(); ++i) {
    const db::Worker& worker = applicants[i];
    Log({"worker_joined", {{"worker", ids[i]}, {"token", worker.token}}}, "worker ", ids[i], " (",
        worker.name, ") joined with ", Counted(worker.threads, "thread"));
  }
  lock.lock();
  for (size_t i = 0; i < ids.size(); ++i) state_.registry.Enrolled(applicants[i], ids[i]);
  return absl::OkStatus();
}

absl::Status Membership::Tick() {
  MutexLock lock(state_.mutex);
  state_.registry.Expire(state_.clock() - state_.dispatcher.LeaseTime());
  const std::vector<GridState::Offence> offences = std::exchange(state_.unlogged, {});
  lock.unlock();
  for (const auto& [worker, why, shuts_out] : offences) {
    Warn({"offence", {{"worker", worker}}}, "rejected from worker ", worker, " ", why);
    if (shuts_out)
      Warn({"worker_shut_out", {{"worker", worker}}}, "worker ", worker, " is shut out");
  }
  return EnrolApplicants();
}

absl::StatusOr<db::Token> Membership::Pardon(db::TokenId token) {
  const MutexLock writing(ordered_.mutex);
  ASSIGN_OR_RETURN(db::Token pardoned, ordered_.store->PardonToken(token));
  const MutexLock lock(state_.mutex);
  state_.registry.Pardon(token);
  return pardoned;
}

absl::StatusOr<int> Membership::Prune(absl::Duration away) {
  const MutexLock writing(ordered_.mutex);
  ASSIGN_OR_RETURN(const std::vector<std::string> digests, ordered_.store->PruneWorkers(away));
  const int count = static_cast<int>(digests.size());
  if (count > 0) Log({"workers_pruned", {{"workers", count}}}, "pruned ", Counted(count, "worker"));
  const MutexLock lock(state_.mutex);
  for (const std::string& digest : digests) state_.registry.Forget(digest);
  return count;
}

void RecordOffence(GridState& state, Metrics& metrics, db::WorkerId worker, bool is_claim,
                   const std::string& why) {
  metrics.CountOffence();
  const bool shuts_out = state.registry.CountOffence(worker, is_claim);
  state.unlogged.push_back({worker, why, shuts_out});
  if (shuts_out) state.dispatcher.Dismiss(worker);
}

}  // namespace tscgrid
