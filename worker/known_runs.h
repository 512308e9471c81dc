#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>

#include "common/search/problem/problem.h"
#include "tscgrid/v1/grid.pb.h"
#include "worker/pending_claims.h"

namespace tscgrid {

// The runs that a worker is ready to search, and those that it has turned down. For one thread.
class KnownRuns {
 public:
  // A run may need that many bytes for itself and one island.
  explicit KnownRuns(int64_t memory_per_thread) : memory_per_thread_(memory_per_thread) {}

  // Keeps just the runs that are assigned. Declines those that it cannot make sense of or afford.
  void Learn(const v1::SyncResponse& response);

  // Null if the assignment's run is not known.
  std::shared_ptr<const Problem> Find(const v1::Assignment& assignment) const;

  void ListIn(v1::SyncRequest& request) const;

 private:
  absl::StatusOr<std::shared_ptr<const Problem>> Prepare(const v1::RunDefinition& run) const;

  const int64_t memory_per_thread_;
  std::map<RunName, std::shared_ptr<const Problem>> problems_;
  std::set<int64_t> declined_;
};

}  // namespace tscgrid
