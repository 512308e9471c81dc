// The coordinator's upkeep.
#include "server/coordinator/coordinator.h"

#include <utility>

#include "common/base/log.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {

Coordinator::Coordinator(db::Store& store, Metrics& metrics, Timing timing, uint64_t seed,
                         std::function<absl::Time()> clock)
    : store_(store), metrics_(metrics), clock_(std::move(clock)), dispatcher_(timing, seed) {}

absl::Status Coordinator::Load() {
  ASSIGN_OR_RETURN(const std::vector<db::Worker> workers, store_.ListWorkers());
  registry_.Load(workers);
  ASSIGN_OR_RETURN(const std::vector<db::Run> runs, store_.ListRuns());
  for (const db::Run& run : runs) {
    catalogue_[run.id] = {run.definition.mark, run.definition.is_private};
    absl::Status status = run.state == kRunning ? Revive(run.id) : absl::OkStatus();
    if (absl::IsUnavailable(status)) return status;
    if (!status.ok()) Warn({"run_damaged", {{"run", run.id}}}, "skipping ", status.message());
  }
  return absl::OkStatus();
}

absl::Status Coordinator::EnrolApplicants() {
  const std::lock_guard writing(writing_);
  std::unique_lock lock(mutex_);
  const std::vector<db::Worker> applicants = registry_.Applicants();
  lock.unlock();
  if (applicants.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::vector<db::WorkerId> ids, store_.Enrol(applicants));
  for (size_t i = 0; i < ids.size(); ++i) {
    const db::Worker& worker = applicants[i];
    Log({"worker_joined", {{"worker", ids[i]}, {"token", worker.token}}}, "worker ", ids[i], " (",
        worker.name, ") joined with ", Counted(worker.threads, "thread"));
  }
  lock.lock();
  for (size_t i = 0; i < ids.size(); ++i) registry_.Enrolled(applicants[i], ids[i]);
  return absl::OkStatus();
}

absl::Status Coordinator::FinishRuns() {
  const std::lock_guard writing(writing_);
  std::unique_lock lock(mutex_);
  dispatcher_.Tick(clock_());
  registry_.Expire(clock_() - dispatcher_.LeaseTime());
  for (auto& [id, run] : dispatcher_.runs()) {
    const std::optional<std::string> rule = run.rules.RuleMet(
        absl::Seconds(run.totals.search_seconds), run.totals.evaluations, CostOf(run.best));
    if (!run.running() || !rule) continue;
    lock.unlock();
    RETURN_IF_ERROR(ChangeState(id, run, kFinished, *rule));
    lock.lock();
  }
  return absl::OkStatus();
}

absl::Status Coordinator::Tick() {
  absl::Status status = FinishRuns();
  status.Update(EnrolApplicants());
  std::unique_lock lock(mutex_);
  const LiveRuns& runs = dispatcher_.runs();
  const bool last_totals_due = std::any_of(runs.begin(), runs.end(), [](const auto& entry) {
    return !entry.second.running() && entry.second.unsaved;
  });
  const std::vector<Offence> offences = std::exchange(unlogged_, {});
  lock.unlock();
  for (const auto& [worker, why, shuts_out] : offences) {
    Warn({"offence", {{"worker", worker}}}, "rejected from worker ", worker, " ", why);
    if (shuts_out)
      Warn({"worker_shut_out", {{"worker", worker}}}, "worker ", worker, " is shut out");
  }
  return status.ok() && last_totals_due ? Save(false) : status;
}

// One long statement would keep the leader's lease from being renewed, so even all of it goes in
// batches.
absl::Status Coordinator::Save(bool wholly) {
  std::unique_lock lock(mutex_);
  size_t left = wholly ? dispatcher_.unsaved_workers() : 0;
  lock.unlock();
  while (true) {
    ASSIGN_OR_RETURN(const size_t saved, SaveBatch(wholly));
    if (saved == 0 || saved >= left) return absl::OkStatus();
    left -= saved;
  }
}

absl::StatusOr<size_t> Coordinator::SaveBatch(bool all_emigrants) {
  const std::lock_guard writing(writing_);
  const absl::Time start = SteadyNow();
  std::unique_lock lock(mutex_);
  db::Activity activity = dispatcher_.TakeActivity(clock_(), all_emigrants);
  activity.conduct = registry_.TakeConduct();
  lock.unlock();
  absl::Status status = store_.Save(activity);
  metrics_.CountSave(status.ok(), SteadyNow() - start);
  if (status.ok()) return activity.workers.size();
  lock.lock();
  dispatcher_.ReturnActivity(activity);
  registry_.ReturnConduct(activity.conduct);
  return status;
}

Metrics::Levels Coordinator::Levels() {
  const std::lock_guard lock(mutex_);
  Metrics::Levels levels{.workers = dispatcher_.online(),
                         .waiting_claims = static_cast<int>(claims_.waiting()),
                         .interval = dispatcher_.Interval()};
  for (const auto& [id, run] : dispatcher_.runs()) {
    levels.islands += run.map.islands();
    levels.running_runs += run.running() ? 1 : 0;
  }
  return levels;
}

}  // namespace tscgrid
