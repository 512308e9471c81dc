#pragma once

#include <compare>
#include <condition_variable>
#include <cstdint>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "common/base/mutex.h"
#include "common/cost/cost_model.h"
#include "common/search/island/strategy.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// An id alone can come to mean another run, once a backup is restored.
struct RunName {
  int64_t id = 0;
  uint64_t mark = 0;

  auto operator<=>(const RunName&) const = default;  // NOLINT(modernize-use-nullptr)
};

// A worker's finds, each kept until the coordinator settles it. Only the best of a kind is kept
// for a run. Thread-safe.
class PendingClaims {
 public:
  // Only a coordinator that hands out runs and never settles a claim could reach this.
  static constexpr size_t kMostEntries = 2048;

  // Notes what the coordinator has, so that only better circuits are claimed.
  void NoteStanding(const v1::Assignment& assignment);

  // Takes from the island whatever beats all that is known, and says whether that was a record.
  // `plain` is the cost of its plain circuit.
  bool Collect(RunName run, Island& island, const CostModel& model, Cost plain);
  // The same, for a claim from an earlier start of the worker.
  void Restore(const v1::Claim& claim);

  // As many as fit one request, or with `all` every one.
  std::vector<v1::Claim> Pending(bool all = false) const;

  // Forgets the claim, unless a better one has taken its place.
  void Settle(const v1::Claim& claim, v1::ClaimOutcome outcome);

  // Returns once the pending claims differ from those at the last return. False on `stop`.
  bool AwaitChange(const std::stop_token& stop);

 private:
  // The number is a delay on the front, or one of these.
  using Key = std::pair<RunName, int64_t>;
  static constexpr int64_t kRecord = -2;
  static constexpr int64_t kPlain = -1;

  struct Entry {
    std::optional<Score> standing;
    std::optional<Score> rejected;  // One that is not worth another offence.
    std::optional<v1::Claim> pending;

    bool Wants(std::optional<Score> score) const;
  };

  static Key KeyOf(const v1::Claim& claim);
  Entry* Open(const Key& key) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool Wants(const Key& key, std::optional<Score> score);
  bool Offer(const v1::Claim& claim);

  mutable Mutex mutex_;
  std::map<Key, Entry> entries_ ABSL_GUARDED_BY(mutex_);
  bool changed_ ABSL_GUARDED_BY(mutex_) = false;
  std::condition_variable_any change_;
};

}  // namespace tscgrid
