#pragma once

#include <map>
#include <memory>
#include <optional>

#include "absl/time/time.h"
#include "common/grid/island_map.h"
#include "common/search/problem.h"
#include "db/rows.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {

// A run as the coordinator holds it in memory.
struct LiveRun {
  std::shared_ptr<const Problem> problem;
  db::RunDefinition definition;
  std::string state;
  db::RunTotals totals;
  std::optional<int> best_gates;  // Of the best record in the database.
  Genotype best_genotype;

  IslandMap map;
  // Islands that were told to leave the run and have not yet confirmed it.
  int departing = 0;
  int proofs = 0;  // Claims that are being judged.
  absl::Time state_changed = absl::InfinitePast();
  absl::Time last_served = absl::InfinitePast();  // When an island last reported.

  bool unsaved = false;
  double next_sample_seconds = 0;

  bool running() const { return state == kRunning; }
  bool ended() const { return HasEnded(state); }
};

using LiveRuns = std::map<db::RunId, LiveRun>;

}  // namespace tscgrid
