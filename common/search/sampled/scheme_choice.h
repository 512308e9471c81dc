#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "common/search/sampled/line_pool.h"

namespace tscgrid {

// The better a scheme has done, the more often it is tried. One that has had no try gets one soon.
class SchemeChoice {
 public:
  // `shares` says how often each is tried if all do equally well. Twins always have a share.
  // Where `duplicates_compete` they are tried first, and may be the favourite.
  SchemeChoice(std::array<double, kSchemes> shares, bool duplicates_compete)
      : shares_(shares), duplicates_compete_(duplicates_compete) {}

  // These take the island's work so far.
  Scheme Draw(const LinePool& pool, int64_t work, Random& random) const;
  Scheme Favourite(const LinePool& pool, int64_t work, int64_t budget_per_gate) const;
  void NoteRanks(const LinePool& pool, int64_t work);
  void NoteTry(Scheme scheme, int64_t work) { tried_at_[static_cast<size_t>(scheme)] = work; }

  bool WasTried(Scheme scheme) const { return tried_at_[static_cast<size_t>(scheme)] > 0; }

 private:
  double Staleness(Scheme scheme, int64_t work) const;
  std::array<int, kSchemes> Weights(const LinePool& pool, int64_t work) const;

  const std::array<double, kSchemes> shares_;
  const bool duplicates_compete_;
  std::array<int64_t, kSchemes> tried_at_{};
  double duplicate_rank_ = HUGE_VAL;
  int64_t duplicate_gained_at_ = 0;
};

}  // namespace tscgrid
