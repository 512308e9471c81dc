#include "server/coordinator/coordinator.h"

#include <utility>

#include "common/base/status.h"

namespace tscgrid {

Coordinator::Coordinator(db::Store& store, Metrics& metrics, Timing timing, uint64_t seed,
                         std::function<absl::Time()> clock)
    : state_(timing, seed, std::move(clock)),
      ordered_{.store = &store},
      runs_(state_, ordered_, loader_, timing.patience),
      syncs_(state_, metrics, store.grid_id()),
      judge_(state_, loader_, metrics),
      saver_(state_, ordered_, metrics) {}

absl::Status Coordinator::Load() {
  RETURN_IF_ERROR(membership_.Load());
  return loader_.LoadAll();
}

absl::Status Coordinator::Tick() {
  absl::Status status = runs_.Tick();
  status.Update(membership_.Tick());
  return status.ok() ? saver_.SaveLastTotals() : status;
}

}  // namespace tscgrid
