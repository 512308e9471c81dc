#pragma once

#include <functional>

#include "absl/status/status.h"
#include "common/base/duration.h"
#include "server/coordinator/activity_saver.h"
#include "server/coordinator/claim_judge.h"
#include "server/coordinator/grid_view.h"
#include "server/coordinator/membership.h"
#include "server/coordinator/run_control.h"
#include "server/coordinator/run_preparer.h"
#include "server/coordinator/sync_handler.h"

namespace tscgrid {

// The parts of a coordinator, joined to one state and one store. It has no threads of its own.
class Coordinator {
 public:
  // `store` and `metrics` outlive the coordinator.
  Coordinator(db::Store& store, Metrics& metrics, Timing timing, uint64_t seed,
              std::function<absl::Time()> clock = SteadyNow);

  // Takes up the workers, and the runs that had not ended.
  absl::Status Load();

  // Enrols new workers, and applies leases and stopping rules. Call it several times a second.
  absl::Status Tick();

  RunControl& runs() { return runs_; }
  RunPreparer& preparer() { return preparer_; }
  GridView& view() { return view_; }
  Membership& membership() { return membership_; }
  SyncHandler& syncs() { return syncs_; }
  ClaimJudge& judge() { return judge_; }
  ActivitySaver& saver() { return saver_; }

 private:
  GridState state_;
  OrderedStore ordered_;
  RunLoader loader_{state_, ordered_};
  RunControl runs_;
  RunPreparer preparer_{state_, loader_};
  GridView view_{state_, ordered_};
  Membership membership_{state_, ordered_};
  SyncHandler syncs_;
  ClaimJudge judge_;
  ActivitySaver saver_;
};

}  // namespace tscgrid
