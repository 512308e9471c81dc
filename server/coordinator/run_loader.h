#pragma once

#include <functional>

#include "absl/status/status.h"
#include "server/coordinator/grid_state.h"
#include "server/coordinator/ordered_store.h"

namespace tscgrid {

// For a run that is in memory, under the ordered store's lock.
absl::Status ChangeRunState(GridState& grid, db::Store& store, db::RunId id,
                            const std::string& state, const std::string& reason);

// Brings runs from the database into memory. Thread-safe. Callers hold no lock.
class RunLoader {
 public:
  RunLoader(GridState& state, OrderedStore& ordered) : state_(state), ordered_(ordered) {}

  // Lists every run, and loads those that are running.
  absl::Status LoadAll();

  // Loads the run if need be, and calls `change` under the ordered store's lock, which keeps the
  // run in memory and its state, rules, weight and record as they are.
  absl::Status WithRun(db::RunId id, const std::function<absl::Status(db::Store&)>& change);

 private:
  bool IsInMemory(db::RunId id);
  absl::Status Load(db::RunId id) ABSL_LOCKS_EXCLUDED(loading_);

  GridState& state_;
  OrderedStore& ordered_;
  // Held while a run is set up, which is slow, so that it is done once. Taken before all others.
  Mutex loading_;
};

}  // namespace tscgrid
