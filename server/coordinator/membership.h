#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/coordinator/grid_state.h"
#include "server/coordinator/metrics.h"
#include "server/coordinator/ordered_store.h"

namespace tscgrid {

// Keeps the worker registry and the database in step. Thread-safe.
class Membership {
 public:
  Membership(GridState& state, OrderedStore& ordered) : state_(state), ordered_(ordered) {}

  absl::Status Load();

  // Frees the places of silent workers, stores new ones, and logs offences.
  absl::Status Tick();

  absl::StatusOr<db::Token> Pardon(db::TokenId token);

  // Takes the workers that have been away for so long off the lists, and counts them.
  absl::StatusOr<int> Prune(absl::Duration away);

 private:
  absl::Status EnrolApplicants();

  GridState& state_;
  OrderedStore& ordered_;
};

// Counts it against the worker, which may shut that out. The next tick logs it, outside the lock.
void RecordOffence(GridState& state, Metrics& metrics, db::WorkerId worker, bool is_claim,
                   const std::string& why) ABSL_EXCLUSIVE_LOCKS_REQUIRED(state.mutex);

}  // namespace tscgrid
