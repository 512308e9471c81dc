#include "common/search/sampled/scheme_choice.h"

#include <algorithm>
#include <cmath>

#include "common/search/options/tuning.h"

namespace tscgrid {

// A line that was founded on far less work than there is now may be behind for that alone.
double SchemeChoice::Staleness(Scheme scheme, int64_t work) const {
  return std::log(static_cast<double>(work + 1) /
                  static_cast<double>(tried_at_[static_cast<size_t>(scheme)] + 1));
}

std::array<int, kSchemes> SchemeChoice::Weights(const LinePool& pool, int64_t work) const {
  const Line* const best = pool.BestLine();
  std::array<int, kSchemes> weights{};
  for (size_t i = 0; i < weights.size(); ++i) {
    const double rank = pool.LineOf(static_cast<Scheme>(i)).rank;
    const double behind = best == nullptr ? 0 : std::min(rank / std::max(best->rank, 1.0) - 1, 1.0);
    const double handicap = std::max(
        behind - tuning::kStalenessAllowance * Staleness(static_cast<Scheme>(i), work), 0.0);
    weights[i] =
        static_cast<int>(shares_[i] * (1 + 1000 * std::exp(-handicap / tuning::kSchemeTolerance)));
  }
  return weights;
}

Scheme SchemeChoice::Draw(const LinePool& pool, int64_t work, Random& random) const {
  if (duplicates_compete_ && !WasTried(Scheme::kDuplication)) return Scheme::kDuplication;
  for (const Scheme scheme : {Scheme::kTwins, Scheme::kPrediction}) {
    if (!WasTried(scheme) && shares_[static_cast<size_t>(scheme)] > 0) return scheme;
  }
  return static_cast<Scheme>(random.Weighted(Weights(pool, work)));
}

void SchemeChoice::NoteRanks(const LinePool& pool, int64_t work) {
  const double rank = pool.LineOf(Scheme::kDuplication).rank;
  if (rank >= duplicate_rank_) return;
  duplicate_rank_ = rank;
  duplicate_gained_at_ = work;
}

// Staleness speaks for a try, but not for all that is left. A duplicate soon has little more to
// gain, so it gets an ample budget only if it is far ahead.
Scheme SchemeChoice::Favourite(const LinePool& pool, int64_t work, int64_t budget_per_gate) const {
  const auto standing = [&](Scheme scheme) {
    return pool.LineOf(scheme).rank *
           (1 - tuning::kStalenessAllowance * std::min(Staleness(scheme, work), 1.0));
  };
  const Scheme parity = shares_[static_cast<size_t>(Scheme::kPrediction)] > 0 &&
                                standing(Scheme::kPrediction) < standing(Scheme::kTwins)
                            ? Scheme::kPrediction
                            : Scheme::kTwins;
  const bool has_stalled = work >= 2 * duplicate_gained_at_;
  const int64_t ample = has_stalled ? tuning::kStalledAmpleWorkPerGate : tuning::kAmpleWorkPerGate;
  const double lead =
      budget_per_gate < ample ? tuning::kDuplicateLead : tuning::kAmpleDuplicateLead;
  return duplicates_compete_ && standing(Scheme::kDuplication) < lead * standing(parity)
             ? Scheme::kDuplication
             : parity;
}

}  // namespace tscgrid
