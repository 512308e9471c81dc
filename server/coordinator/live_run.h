#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <variant>

#include "absl/time/time.h"
#include "common/cost/area.h"
#include "common/formats/renderings.h"
#include "common/grid/island_map.h"
#include "common/search/problem/record.h"
#include "db/rows.h"
#include "proto/limits.h"
#include "proto/scores.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {

struct MigrationEvent {
  GridCell from;
  GridCell to;
  absl::Time time;
};

// What Apportion has decided for a run.
struct Share {
  double pace = 1;        // Its weight is multiplied by this.
  bool rationed = false;  // It is due less than one island, and so has one only now and then.
  bool resting = false;   // It is between those turns.
  absl::Duration due;     // Of an island's time.
};

// A run as the coordinator holds it in memory.
struct LiveRun {
  std::shared_ptr<const Problem> problem;  // Null until the run is prepared.
  db::RunDefinition definition;
  Settings rules;  // For its stopping rules, which may be newer than the problem's.
  std::string state;
  db::RunTotals totals;
  // These are as in the database.
  Cost plain;
  std::optional<Score> best;
  int best_gates = 0;  // With a library, its cells.
  Genotype best_genotype;
  Front<std::monostate> front;

  std::optional<CellFigures> nearest;  // To its limits, by what islands say.

  Share share;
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

  Standing standing() const { return {plain, best}; }
  // Whether it would be stored, if it were what it says. Depth does not count for a plain circuit.
  bool Wants(const v1::Claim& claim, Score score) const {
    if (claim.has_plain()) return score.cost < plain;
    return claim.has_front_delay()
               ? rules.front && front.Wants({score.cost, TradeOffOf(claim).delay})
               : Beats(score, best);
  }
  void NoteRecord(const Record& record) {
    best = record.score();
    best_gates = record.verdict.gates;
    best_genotype = record.genotype;
    front.Add(record.trade_off(), {});
  }
  void EndStall() {
    totals.improved_seconds = totals.search_seconds;
    unsaved = true;
  }
  double paced_weight() const { return definition.weight * share.pace; }
  bool has_library() const { return !definition.library.empty(); }
  uint32_t search_version() const {
    if (definition.flip_flops > 0 || definition.settings.contains("accept"))
      return kClockedSearchVersion;
    return has_library() || rules.front ? kCellsSearchVersion : 0;
  }
  bool running() const { return state == kRunning; }
  bool searching() const { return running() && problem != nullptr; }
  bool ended() const { return HasEnded(state); }
};

using LiveRuns = std::map<db::RunId, LiveRun>;

inline db::Record ToRow(const Record& record, db::WorkerId finder) {
  const std::vector<std::string> untested = record.verdict.DescribeUntested(record.netlist);
  return {.worker = finder,
          .gates = record.verdict.gates,
          .depth = record.verdict.depth,
          .faults = record.verdict.faults,
          .fitness = record.fitness,
          .genotype = record.genotype,
          .blif = Render(".blif", record.netlist, {}, {}, {}, untested).value(),
          .cells = record.verdict.cells,
          .flip_flops = record.verdict.flip_flops,
          .untested = static_cast<int>(untested.size()),
          .untested_faults = untested};
}

inline db::Plain ToRow(const PlainSize& plain) { return {plain.gates, plain.cells}; }

inline TradeOff TradeOffOf(const db::Record& row) {
  return row.cells ? TradeOff{FromArea(row.cells->area), row.cells->delay.value_or(0)}
                   : TradeOff{FromGates(CostInGates(row.gates, row.flip_flops)), row.depth};
}

inline Cost PlainCostOf(const db::Run& run) {
  const db::Plain& row = run.plain;
  return row.cells ? FromArea(row.cells->plain_area)
                   : FromGates(CostInGates(row.gates, run.definition.flip_flops));
}

}  // namespace tscgrid
