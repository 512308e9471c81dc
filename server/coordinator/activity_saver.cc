#include "server/coordinator/activity_saver.h"

#include <algorithm>

#include "common/base/duration.h"
#include "common/base/status.h"

namespace tscgrid {

// One long statement would keep the leader's lease from being renewed, so this too goes in batches.
absl::Status ActivitySaver::SaveAll() {
  MutexLock lock(state_.mutex);
  size_t left = state_.dispatcher.unsaved_workers();
  lock.unlock();
  while (true) {
    ASSIGN_OR_RETURN(const size_t saved, SaveBatch(true));
    if (saved == 0 || saved >= left) return absl::OkStatus();
    left -= saved;
  }
}

absl::Status ActivitySaver::SaveLastTotals() {
  MutexLock lock(state_.mutex);
  const bool due = std::ranges::any_of(state_.dispatcher.runs(), [](const auto& entry) {
    return !entry.second.running() && entry.second.unsaved;
  });
  lock.unlock();
  return due ? SaveSome() : absl::OkStatus();
}

absl::StatusOr<size_t> ActivitySaver::SaveBatch(bool all_emigrants) {
  const MutexLock writing(ordered_.mutex);
  const absl::Time start = SteadyNow();
  MutexLock lock(state_.mutex);
  db::Activity activity = state_.dispatcher.TakeActivity(state_.clock(), all_emigrants);
  activity.conduct = state_.registry.TakeConduct();
  lock.unlock();
  absl::Status status = ordered_.store->Save(activity);
  metrics_.CountSave(status.ok(), SteadyNow() - start);
  if (status.ok()) return activity.workers.size();
  lock.lock();
  state_.dispatcher.ReturnActivity(activity);
  state_.registry.ReturnConduct(activity.conduct);
  return status;
}

}  // namespace tscgrid
