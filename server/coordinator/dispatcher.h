// The coordinator's picture of the grid: who holds which cell of which run, and until when.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/time/time.h"
#include "common/base/random.h"
#include "db/rows.h"
#include "server/coordinator/live_run.h"
#include "server/coordinator/timing.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// It has no clock, network or database, and is not thread-safe. A cell has at most one lease.
class Dispatcher {
 public:
  Dispatcher(Timing timing, uint64_t seed) : timing_(timing), random_(seed) {}

  // The caller adds runs and changes their state and records. Only Tick removes them.
  LiveRuns& runs() { return runs_; }

  // Takes a worker's reports and fills in all of the response but the claims' outcomes. Fails with
  // kAborted, and changes nothing, if a later request has overtaken this one.
  absl::Status Sync(db::WorkerId id, const v1::SyncRequest& request, absl::Time now,
                    v1::SyncResponse& response);

  // Brackets the judging of a worker's claim on a run that is in memory. However long that takes,
  // the worker keeps its leases and the run stays, unsettled.
  void BeginProof(db::WorkerId id, db::RunId run);
  void EndProof(db::WorkerId id, db::RunId run, absl::Time now);

  void CountRejectedClaim(db::WorkerId id);

  // Advances the runs' clocks, ends silent workers' leases, and forgets what is over and saved.
  void Tick(absl::Time now);

  // Whether a run that no longer runs may still get a last report from an island.
  bool IsSettling(const LiveRun& run, absl::Time now) const;

  std::vector<std::pair<db::WorkerId, db::Activity::Island>> IslandsOf(db::RunId run) const;

  // What has changed since the last call. If saving it fails, give it back.
  db::Activity TakeActivity(absl::Time now);
  void ReturnActivity(const db::Activity& activity);

 private:
  struct Lease {
    uint64_t id = 0;
    db::RunId run = 0;
    Cell cell;
    absl::Time since;
    uint64_t evaluations = 0;
    std::optional<int> best_gates;
  };

  struct Worker {
    uint64_t session = 0;
    uint64_t previous_session = 0;
    uint64_t sequence = 0;
    absl::Time last_seen;
    int proofs = 0;
    std::vector<std::optional<Lease>> leases;  // By thread.
    std::vector<Lease> departing;
    db::Activity::OfWorker news;
  };

  absl::Duration Interval() const;
  absl::Duration LeaseTime() const { return std::max(timing_.lease, 3 * Interval()); }
  Worker& Touch(db::WorkerId id);
  void Credit(Worker& worker, Lease& lease, uint64_t evaluations);
  void TakeReport(Worker& worker, Lease& lease, const v1::IslandReport& report, bool repeated);
  void ConfirmDepartures(Worker& worker, const v1::SyncRequest& request);
  void Reassign(Worker& worker, std::optional<Lease>& lease, std::span<const db::RunId> declined,
                absl::Time now);
  void Describe(Worker& worker, const Lease& lease, bool is_new, v1::Assignment& assignment);
  void SignOff(Worker& worker);

  const Timing timing_;
  Random random_;
  LiveRuns runs_;
  absl::btree_map<db::WorkerId, Worker> workers_;
  absl::flat_hash_set<db::WorkerId> unsaved_workers_;
  int online_ = 0;
  std::optional<absl::Time> last_tick_;
};

}  // namespace tscgrid
