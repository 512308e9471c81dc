#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "db/store.h"
#include "server/coordinator/dispatcher.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// Joins the dispatcher to the store: it starts and ends runs, proves claims, and saves activity.
// Thread-safe. A record or a change of state reaches memory only after its commit, and a sync that
// has no claim waits for neither the database nor the prover.
class Coordinator {
 public:
  // A run as stored, with what only memory knows.
  struct RunView {
    db::Run stored;
    bool settling = false;
    int island_count = 0;
  };

  // `store` outlives the coordinator.
  Coordinator(db::Store& store, Timing timing);

  // Takes up the runs that had not ended.
  absl::Status Load();

  absl::StatusOr<db::RunId> StartRun(const std::string& name, const std::string& specification,
                                     const SettingValues& values);

  // Fails if the run has ended, unless the change asks for no more than that.
  absl::Status SetState(db::RunId id, const std::string& state, const std::string& reason = "");

  absl::StatusOr<std::vector<RunView>> ListRuns(std::optional<db::RunId> only);
  std::vector<std::pair<db::WorkerId, db::Activity::Island>> IslandsOf(db::RunId id);

  absl::Status Sync(db::TokenId token, const v1::SyncRequest& request, v1::SyncResponse& response);

  // Applies leases and stopping rules. Call it several times a second.
  absl::Status Tick();

  // Brings the database up to date with memory.
  absl::Status Save();

 private:
  struct Identity {
    db::WorkerId id = 0;
    uint64_t session = 0;
  };

  absl::StatusOr<db::WorkerId> Identify(db::TokenId token, const v1::SyncRequest& request);
  // Loads the run from the database if it is not in memory.
  absl::StatusOr<std::shared_ptr<const Problem>> Revive(db::RunId id);
  absl::StatusOr<v1::ClaimOutcome> Judge(db::WorkerId worker, const v1::Claim& claim);
  absl::StatusOr<v1::ClaimOutcome> Commit(db::RunId id, db::WorkerId worker, const Record& record);
  absl::StatusOr<v1::ClaimOutcome> CommitPlain(db::RunId id, int gates);

  db::Store& store_;

  // Held across each database write that memory follows, so that both see one order, and across
  // Tick, so that no run leaves memory meanwhile. Taken before `mutex_`.
  std::mutex writing_;

  std::mutex mutex_;  // Guards the members below. Never held during I/O or a proof.
  Dispatcher dispatcher_;
  absl::flat_hash_map<std::string, Identity> identities_;  // By the digest of the worker's key.
};

}  // namespace tscgrid
