#pragma once

#include "absl/status/statusor.h"
#include "server/coordinator/grid_state.h"
#include "server/coordinator/metrics.h"
#include "server/coordinator/ordered_store.h"

namespace tscgrid {

// Brings the database up to date with what changes too fast to be written as it happens.
// Thread-safe.
class ActivitySaver {
 public:
  ActivitySaver(GridState& state, OrderedStore& ordered, Metrics& metrics)
      : state_(state), ordered_(ordered), metrics_(metrics) {}

  absl::Status SaveAll();
  // A batch of bounded size.
  absl::Status SaveSome() { return SaveBatch(false).status(); }
  // The same, but only if a run that has stopped is waiting for its last totals to be saved.
  absl::Status SaveLastTotals();

 private:
  // Gives the number of workers that it saved.
  absl::StatusOr<size_t> SaveBatch(bool all_emigrants);

  GridState& state_;
  OrderedStore& ordered_;
  Metrics& metrics_;
};

}  // namespace tscgrid
