#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/search/strategy.h"

namespace tscgrid {

// A worker's finds, each kept until the coordinator settles it. Only the smallest of a kind is kept
// for a run. Thread-safe.
class ClaimBook {
 public:
  enum class Kind { kRecord, kPlain };

  struct Claim {
    int64_t run = 0;
    Kind kind = Kind::kRecord;
    int gates = 0;
    std::string bytes;
  };

  // Notes a size that the coordinator already has, so that only smaller ones are claimed.
  void NoteStanding(int64_t run, Kind kind, int gates);

  // Takes from the island whatever beats all that is known, and says whether that was a record.
  bool Collect(int64_t run, Island& island);

  std::vector<Claim> Pending(size_t most) const;

  // Forgets the claim, unless a smaller one has taken its place.
  void Settle(const Claim& claim);

 private:
  using Key = std::pair<int64_t, Kind>;

  template <class Encode>
  bool Offer(Key key, std::optional<int> gates, const Encode& encode);

  mutable std::mutex mutex_;
  std::map<Key, std::optional<int>> to_beat_;
  std::map<Key, Claim> pending_;
};

}  // namespace tscgrid
