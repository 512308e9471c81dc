#pragma once

#include <stop_token>

#include "common/search/problem/warm_start.h"
#include "server/coordinator/run_loader.h"

namespace tscgrid {

// Finds the seed and the first record of each run that was started without them. For one thread.
class RunPreparer {
 public:
  RunPreparer(GridState& state, RunLoader& loader) : state_(state), loader_(loader) {}

  // Prepares a running run that needs it, and says whether there was one. If that cannot be done,
  // the run is stopped with the reason.
  bool PrepareNext(const std::stop_token& stop);

 private:
  GridState& state_;
  RunLoader& loader_;
};

// What a run's definition prepares to. It fails with kCancelled after `stop`.
struct Preparation {
  static absl::StatusOr<Preparation> Of(const db::RunDefinition& definition,
                                        const std::stop_token& stop);

  void Complete(db::RunDefinition& definition) const;
  void Complete(LiveRun& run) const;

  WarmStart warm;
  PlainSize plain;
  std::optional<db::Record> first;
};

}  // namespace tscgrid
