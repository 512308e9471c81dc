// The coordinator's picture of the grid: who holds which cell of which run, and until when.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "common/base/random.h"
#include "db/rows.h"
#include "server/coordinator/live_run.h"
#include "server/coordinator/scheduler.h"
#include "server/coordinator/timing.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// It has no clock, network or database, and is not thread-safe. A cell has at most one lease.
class Dispatcher {
 public:
  Dispatcher(Timing timing, uint64_t seed) : timing_(timing), random_(seed) {}

  // The caller adds runs and changes their state and records. Only Tick and Forget remove them.
  LiveRuns& runs() { return runs_; }

  // Takes a worker's reports and fills in its assignments. Only a `trusted` worker gets private
  // runs. The result says what was wrong with a migrant, if anything was. Fails with kAborted, and
  // changes nothing, if a later request has overtaken this one.
  absl::StatusOr<std::string> Sync(db::WorkerId id, bool trusted, const v1::SyncRequest& request,
                                   absl::Time now, v1::SyncResponse& response);

  // Ends the worker's leases at once.
  void Dismiss(db::WorkerId id) { SignOff(Touch(id)); }

  // Removes the run at once, with its leases and all that is unsaved about it.
  void Forget(db::RunId run);

  // Load stretches both.
  absl::Duration Interval() const;
  absl::Duration LeaseTime() const { return std::max(timing_.lease, 3 * Interval()); }
  int online() const { return online_; }

  // Advances the runs' clocks, ends silent workers' leases, and forgets what is over and saved.
  void Tick(absl::Time now);

  // Whether a run that no longer runs may still get a last report from an island.
  bool IsSettling(const LiveRun& run, absl::Time now) const;

  std::vector<std::pair<db::WorkerId, db::Activity::Island>> IslandsOf(db::RunId run) const;

  // Why a worker that is online has no island. Otherwise empty.
  std::string IdleReasonOf(db::WorkerId id) const;

  // A batch of what has changed, whose size does not grow with the grid. If saving it fails, give
  // it back.
  db::Activity TakeActivity(absl::Time now, bool all_emigrants);
  size_t unsaved_workers() const { return unsaved_workers_.size(); }
  void ReturnActivity(const db::Activity& activity);

 private:
  struct Lease {
    uint64_t id = 0;
    db::RunId run = 0;
    GridCell cell;
    absl::Time since;
    uint64_t evaluations = 0;  // Those that were believed.
    std::optional<int> best_gates;
    std::optional<double> best_area;

    db::Activity::Island ToRow() const { return {run, cell.x, cell.y, best_gates, best_area}; }
  };

  struct Worker {
    uint64_t session = 0;
    std::array<uint64_t, 4> earlier_sessions{};
    uint64_t sequence = 0;
    absl::Time last_seen;
    double emigrant_room = 1000;               // In bytes.
    std::vector<std::optional<Lease>> leases;  // By thread.
    std::vector<Lease> departing;
    std::string idle_reason;
    db::Activity::OfWorker news;
    bool unsaved = false;
    std::optional<std::vector<db::Activity::Island>> saved_islands;
  };

  Worker& Touch(db::WorkerId id);
  void SignOn(Worker& worker, const v1::SyncRequest& request);
  void Credit(Worker& worker, Lease& lease, uint64_t evaluations, absl::Time now);
  void NoteProgress(Lease& lease, const v1::IslandReport& report);
  absl::Status TakeEmigrants(Worker& worker, const Lease& lease, const v1::IslandReport& report);
  void ConfirmDepartures(Worker& worker, const v1::SyncRequest& request);
  void Assign(Worker& worker, bool trusted, const v1::SyncRequest& request, absl::Time now,
              v1::SyncResponse& response);
  void Reassign(Worker& worker, std::optional<Lease>& lease, OpenRuns open, absl::Time now);
  void Describe(Worker& worker, const Lease& lease, bool is_new, int64_t& room,
                v1::Assignment& assignment);
  void SignOff(Worker& worker);

  const Timing timing_;
  Random random_;
  LiveRuns runs_;
  absl::btree_map<db::WorkerId, Worker> workers_;
  std::deque<db::WorkerId> unsaved_workers_;  // Longest waiting first.
  int online_ = 0;
  int64_t threads_ = 0;  // Of the workers that are online.
  std::optional<absl::Time> last_tick_;
};

}  // namespace tscgrid
