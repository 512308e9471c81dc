#include "common/search/walk/shrinker.h"

#include <algorithm>

namespace tscgrid {

constexpr double kDepthPenaltyWeight = 2;

double Shrinker::Cost() const {
  return walk_.circuit().Size() + 2 * kDepthPenaltyWeight * walk_.unsoundness();
}

void Shrinker::Start(const Circuit& plain, int64_t moves) {
  walk_.Start(plain, false);
  moves_ = moves;
  done_ = 0;
  best_ = plain;
  best_cost_ = Cost();
}

bool Shrinker::Step() {
  if (done_ == moves_) return walk_.RemoveRedundancy();
  // A short walk cannot afford to climb.
  const bool brief = moves_ < int64_t{100} * best_.Size();
  const double warmest = brief ? 0.3 : 1.0;
  const double coldest = brief ? 0.2 : 0.35;
  const double progress = static_cast<double>(done_) / static_cast<double>(moves_);
  const bool moved = walk_.Step({warmest + (coldest - warmest) * progress, kDepthPenaltyWeight});
  ++done_;
  if (done_ == moves_ / 2 || (moved && Cost() <= best_cost_)) {
    best_ = walk_.circuit();
    best_cost_ = Cost();
  }
  if (done_ == moves_) walk_.Start(best_, false);
  return true;
}

Circuit ShrinkBriefly(const Circuit& plain, const WordSet& words) {
  constexpr int64_t kWork = 50'000'000;  // In moves times the cost of one.
  Random random(0);
  Walk walk(words, random);
  Shrinker shrinker(walk);
  const int64_t cost = int64_t{plain.Size() + 20} * (words.chunks() / 8 + 1);
  shrinker.Start(plain, std::min(int64_t{5000} * plain.Size(), kWork / cost));
  while (shrinker.Step()) {
  }
  return shrinker.result().Size() <= plain.Size() ? shrinker.result() : plain;
}

}  // namespace tscgrid
