#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/coordinator/grid_state.h"
#include "server/coordinator/metrics.h"
#include "server/coordinator/ordered_store.h"

namespace tscgrid {

// A run as stored, with what only memory knows.
struct RunView {
  db::Run stored;
  bool settling = false;
  int island_count = 0;
  bool resting = false;                // It has stalled, and others have its islands for now.
  std::optional<CellFigures> nearest;  // To its limits, while it has no record.
};

// Says how things stand, for operators, pages and metrics. It changes nothing. Thread-safe.
class GridView {
 public:
  GridView(GridState& state, OrderedStore& ordered) : state_(state), ordered_(ordered) {}

  absl::StatusOr<std::vector<RunView>> ListRuns(std::optional<db::RunId> only);
  std::vector<std::pair<db::WorkerId, db::Activity::Island>> IslandsOf(db::RunId id);
  std::vector<MigrationEvent> RecentMigrations(db::RunId id);
  std::string IdleReasonOf(db::WorkerId id);
  // Whether the run exists, and is neither private nor hidden.
  bool IsPublic(db::RunId id);
  Metrics::Levels Levels();

 private:
  GridState& state_;
  OrderedStore& ordered_;
};

}  // namespace tscgrid
