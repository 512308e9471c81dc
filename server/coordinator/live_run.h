#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>

#include "absl/time/time.h"
#include "common/formats/blif_writer.h"
#include "common/grid/island_map.h"
#include "common/search/problem/record.h"
#include "db/rows.h"
#include "proto/scores.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {

struct MigrationEvent {
  GridCell from;
  GridCell to;
  absl::Time time;
};

// A run as the coordinator holds it in memory.
struct LiveRun {
  std::shared_ptr<const Problem> problem;  // Null until the run is prepared.
  db::RunDefinition definition;
  Settings rules;  // For its stopping rules, which may be newer than the problem's.
  std::string state;
  db::RunTotals totals;
  std::optional<Score> best;  // Of the best record in the database.
  Genotype best_genotype;

  IslandMap map;
  std::deque<MigrationEvent> migrations;  // Of the latest migrants.
  // Islands that were told to leave the run and have not yet confirmed it.
  int departing = 0;
  absl::Time state_changed = absl::InfinitePast();
  absl::Time last_served = absl::InfinitePast();  // When an island last reported.

  bool unsaved = false;
  double next_sample_seconds = 0;
  bool emigrants_unsaved = false;
  absl::Time emigrants_due = absl::InfinitePast();

  Standing standing() const { return {FromGates(totals.plain_gates), best}; }
  // Depth does not count for a plain circuit.
  std::optional<Score> ToBeat(const v1::Claim& claim) const {
    return claim.has_plain() ? Score{standing().plain} : best;
  }
  bool running() const { return state == kRunning; }
  bool searching() const { return running() && problem != nullptr; }
  bool ended() const { return HasEnded(state); }
};

using LiveRuns = std::map<db::RunId, LiveRun>;

inline db::Record ToRow(const Record& record, db::WorkerId finder) {
  return {.worker = finder,
          .gates = ToGates(record.cost),
          .depth = record.verdict.depth,
          .faults = record.verdict.faults,
          .fitness = record.fitness,
          .genotype = record.genotype,
          .blif = WriteBlif(record.netlist)};
}

}  // namespace tscgrid
