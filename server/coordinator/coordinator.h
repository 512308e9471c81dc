#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/base/duration.h"
#include "db/store.h"
#include "server/coordinator/claim_queue.h"
#include "server/coordinator/dispatcher.h"
#include "server/coordinator/metrics.h"
#include "server/coordinator/worker_registry.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// Joins the dispatcher, the registry and the claim queue to the store. Thread-safe, and it has no
// threads of its own. A record or a change of state reaches memory only after its commit, and a
// sync waits for neither the database nor the prover.
class Coordinator {
 public:
  static constexpr int kMaxWeight = 1000;

  struct NewRun {
    std::string name;
    std::string specification;
    SettingValues settings;
    std::string start_circuit;  // BLIF, or nothing.
    int64_t weight = 1;
    bool is_private = false;
  };

  // A run as stored, with what only memory knows.
  struct RunView {
    db::Run stored;
    bool settling = false;
    int island_count = 0;
  };

  // `store` and `metrics` outlive the coordinator.
  Coordinator(db::Store& store, Metrics& metrics, Timing timing, uint64_t seed,
              std::function<absl::Time()> clock = SteadyNow);

  // Takes up the workers, and the runs that had not ended.
  absl::Status Load();

  // Runs, in runs.cc.

  absl::StatusOr<db::RunId> StartRun(const NewRun& request);
  // Fails if the run has ended, unless the change asks for no more than that.
  absl::Status SetState(db::RunId id, const std::string& state, const std::string& reason = "");
  // Replaces the stopping rules. Time and evaluations count from what the run has had.
  absl::Status Extend(db::RunId id, const SettingValues& rules);
  absl::Status SetWeight(db::RunId id, int64_t weight);
  absl::StatusOr<std::vector<RunView>> ListRuns(std::optional<db::RunId> only);
  std::vector<std::pair<db::WorkerId, db::Activity::Island>> IslandsOf(db::RunId id);
  std::vector<MigrationEvent> RecentMigrations(db::RunId id);
  // Whether the run exists, and is not private.
  bool IsPublic(db::RunId id);

  // Workers and their claims, in claims.cc.

  // `request` has passed DecodeSyncRequest.
  absl::Status Sync(const Caller& caller, const v1::SyncRequest& request,
                    v1::SyncResponse& response);
  // Judges one claim, waiting up to `patience` for there to be one. False if there was none.
  bool JudgeNext(absl::Duration patience, const std::stop_token& stop = {});
  bool HasClaims();
  absl::StatusOr<db::Token> Pardon(db::TokenId token);

  // Upkeep.

  // Enrols new workers, and applies leases and stopping rules. Call it several times a second.
  absl::Status Tick();
  // Brings the database up to date with memory: wholly, or by a batch of bounded size.
  absl::Status Save(bool wholly);
  Metrics::Levels Levels();

 private:
  struct Listing {
    int64_t mark = 0;
    bool is_private = false;
  };

  struct Offence {
    db::WorkerId worker = 0;
    std::string why;
    bool shuts_out = false;
  };

  // Loads the run from the database if it is not in memory.
  absl::Status Revive(db::RunId id);
  // Revives the run, and calls `change` with `writing_` held and the run sure to stay in memory.
  absl::Status WithRun(db::RunId id, const std::function<absl::Status(LiveRun&)>& change);
  absl::Status ChangeState(db::RunId id, LiveRun& run, const std::string& state,
                           const std::string& reason);
  absl::Status EnrolApplicants();
  absl::Status FinishRuns();
  // Gives the number of workers that it saved.
  absl::StatusOr<size_t> SaveBatch(bool all_emigrants);

  // With `mutex_` held.
  v1::ClaimOutcome Receive(ClaimQueue::Job job);
  void Blame(db::WorkerId worker, bool is_claim, const std::string& why);

  absl::StatusOr<v1::ClaimOutcome> Judge(const ClaimQueue::Job& job, const std::stop_token& stop);
  absl::StatusOr<v1::ClaimOutcome> Commit(const ClaimQueue::Job& job, Cost plain,
                                          const std::optional<Record>& record);

  db::Store& store_;
  Metrics& metrics_;
  const std::function<absl::Time()> clock_;

  // The three are taken in this order.
  std::mutex reviving_;  // Held while a run is loaded, so that it is loaded once.
  // Held across each database write that memory follows, so that both see one order, and across
  // the dispatcher's tick, so that no run leaves memory meanwhile.
  std::mutex writing_;
  std::mutex mutex_;  // Guards the members below. Never held during I/O or a proof.

  Dispatcher dispatcher_;
  WorkerRegistry registry_;
  ClaimQueue claims_;
  std::map<db::RunId, Listing> catalogue_;  // Every run, so that a wrong id costs no query.
  std::vector<Offence> unlogged_;
  std::condition_variable_any claims_changed_;
};

}  // namespace tscgrid
