// What the store reads and writes, as plain values. Times are RFC 3339 text in UTC.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/cells/figures.h"
#include "common/cost/gate_count.h"

namespace tscgrid::db {

using RunId = int64_t;
using WorkerId = int64_t;
using TokenId = int64_t;

// What a run is to do. Once it is prepared, only its stopping rules and its weight ever change.
struct RunDefinition {
  std::string name;
  std::string specification;
  std::map<std::string, std::string> settings;
  std::string seed_circuit;
  int inputs = 0;
  int outputs = 0;
  int free_words = 0;
  int weight = 1;
  bool is_private = false;
  int64_t mark = 0;  // Random. See RunDefinition in grid.proto.
  std::vector<std::string> caveats;
  int compared_outputs = 0;
  // It has no seed yet, and `start_circuit` is the BLIF that it is to start from, if any.
  bool preparing = false;
  std::string start_circuit;
  std::string library;  // Its digest, as Liberty. Empty for a run in gates.
  int flip_flops = 0;
};

// The smallest circuit without checking that a run knows.
struct Plain {
  int gates = 0;
  std::optional<Baseline> cells;
};

struct RunTotals {
  int64_t evaluations = 0;
  double search_seconds = 0;
  double improved_seconds = 0;  // What that was at its last record, or when it was extended.

  double stall_seconds() const { return std::max(search_seconds - improved_seconds, 0.0); }
};

struct Record {
  WorkerId worker = 0;  // 0 for the circuit that the run was started from.
  int gates = 0;
  int depth = 0;
  int faults = 0;
  std::array<double, 4> fitness{};
  std::string genotype;
  std::string blif;
  std::optional<CellFigures> cells;
  int flip_flops = 0;
  int untested = 0;                          // With any, it is only fault-secure.
  std::vector<std::string> untested_faults;  // These come and go with `blif`.
  // Filled in by reads.
  std::string finder;
  std::string found_at;

  // As the column of that name.
  double cost() const { return cells ? cells->area : CostInGates(gates, flip_flops); }
};

// When a run first reached a size.
struct Milestone {
  double seconds = 0;
  double cost = 0;
};

// An emigrant of a cell, kept for whoever holds that cell next. The table is internal.legacies.
struct SavedEmigrant {
  int x = 0;
  int y = 0;
  std::string genotype;
};

struct Run {
  RunId id = 0;
  RunDefinition definition;
  std::string state;
  std::string stop_reason;
  std::string created_at;
  RunTotals totals;
  Plain plain;
  std::optional<Record> best;
  std::vector<Record> front;  // The fastest first, and without their circuits.
  std::vector<SavedEmigrant> last_emigrants;
  bool hidden = false;
};

struct Worker {
  std::string key_digest;
  TokenId token = 0;
  std::string name;
  std::string version;
  std::string vector_target;
  int threads = 0;
  std::string volunteer_digest;  // Empty if it shares its credit with no other.
  // Filled in by reads.
  WorkerId id = 0;
  bool online = false;
  int islands = 0;
  int64_t evaluations = 0;
  int records = 0;
  int rejected_claims = 0;
  int offences = 0;
  bool shut_out = false;
  std::string last_seen;
  int64_t volunteer = 0;
  double credit = 0;
};

struct Token {
  TokenId id = 0;
  std::string role;
  std::string label;
  std::string digest;
  std::string created_at;
  bool revoked = false;
  int max_workers = 0;
};

// The coordinator's fast-changing state, saved in batches. Losing one loses no result.
struct Activity {
  struct OfRun {
    RunId run = 0;
    RunTotals totals;
    // Whether to add a row to the run's progress history, and the rest of that row.
    bool sample = false;
    std::optional<int> best_gates;
    int islands = 0;
    std::vector<SavedEmigrant> last_emigrants;  // If there are any, they replace the stored ones.
    std::optional<double> best_area;
  };
  struct Island {
    RunId run = 0;
    int x = 0;
    int y = 0;
    std::optional<int> best_gates;
    std::optional<double> best_area;

    bool operator==(const Island&) const = default;
  };
  // Counts are those since the last batch.
  struct Traffic {
    int64_t emigrants = 0;
    int64_t immigrants_from_self = 0;
    int64_t immigrants_from_others = 0;
  };
  struct OfWorker {
    WorkerId worker = 0;
    bool online = false;
    double seconds_silent = 0;
    int64_t evaluations = 0;
    std::map<RunId, Traffic> traffic;
    std::optional<std::vector<Island>> islands;  // All that it now holds, if that has changed.
  };
  struct Conduct {
    WorkerId worker = 0;
    int rejected_claims = 0;  // In all.
    int offences = 0;
    bool shut_out = false;
  };

  std::vector<OfRun> runs;
  std::vector<OfWorker> workers;
  std::vector<Conduct> conduct;
};

}  // namespace tscgrid::db
