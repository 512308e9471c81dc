#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "server/coordinator/run_loader.h"

namespace tscgrid {

// Starts runs, changes them and ends them. Thread-safe. A change reaches memory only after its
// commit.
class RunControl {
 public:
  static constexpr int kMaxWeight = 1000;

  struct NewRun {
    std::string name;
    std::string specification;
    SettingValues settings;
    std::string start_circuit;  // BLIF, or nothing.
    int64_t weight = 1;
    bool is_private = false;
    std::string library;  // Liberty, or nothing.
  };

  RunControl(GridState& state, OrderedStore& ordered, RunLoader& loader, absl::Duration patience)
      : state_(state), ordered_(ordered), loader_(loader), patience_(patience) {}

  // A run that is not prepared within Timing::patience is left to the RunPreparer.
  absl::StatusOr<db::RunId> Start(const NewRun& request);
  // Fails if the run has ended, unless the change asks for no more than that.
  absl::Status SetState(db::RunId id, const std::string& state, const std::string& reason = "");
  // Replaces the stopping rules. Time, evaluations and a stall count from now.
  absl::Status Extend(db::RunId id, const SettingValues& rules);
  absl::Status SetWeight(db::RunId id, int64_t weight);
  absl::Status Rename(db::RunId id, const std::string& name);
  absl::Status SetHidden(db::RunId id, bool hidden);
  // Whatever its state. Its islands move on with their next calls.
  absl::Status Delete(db::RunId id);

  // Advances the clocks of runs and leases, and finishes each run whose stopping rule is met.
  absl::Status Tick();

 private:
  absl::StatusOr<GridState::Listing> ListingOf(db::RunId id);

  GridState& state_;
  OrderedStore& ordered_;
  RunLoader& loader_;
  const absl::Duration patience_;
};

}  // namespace tscgrid
