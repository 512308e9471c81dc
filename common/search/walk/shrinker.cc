#include "common/search/walk/shrinker.h"

#include <algorithm>

#include "common/search/options/tuning.h"

namespace tscgrid {

double Shrinker::Cost() const {
  return walk_.circuit().Size() + 2 * tuning::kDepthPenaltyWeight * walk_.unsoundness();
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
  const bool brief = moves_ < tuning::kBriefShrinkPerGate * best_.Size();
  const double warmest = brief ? tuning::kBriefStartTemperature : tuning::kShrinkStartTemperature;
  const double coldest = brief ? tuning::kBriefFinalTemperature : tuning::kShrinkFinalTemperature;
  const double progress = static_cast<double>(done_) / static_cast<double>(moves_);
  const bool moved =
      walk_.Step({warmest + (coldest - warmest) * progress, tuning::kDepthPenaltyWeight});
  ++done_;
  if (done_ == moves_ / 2 || (moved && Cost() <= best_cost_)) {
    best_ = walk_.circuit();
    best_cost_ = Cost();
  }
  if (done_ == moves_) walk_.Start(best_, false);
  return true;
}

Circuit ShrinkBriefly(const Circuit& plain, const WordSet& words) {
  Random random(0);
  Walk walk(words, random);
  Shrinker shrinker(walk);
  const int64_t work_per_move = int64_t{plain.Size() + 20} * (words.chunks() / 8 + 1);
  shrinker.Start(plain, std::min(tuning::kSeedShrinkPerGate * plain.Size(),
                                 tuning::kSeedShrinkWork / work_per_move));
  while (shrinker.Step()) {
  }
  return shrinker.result().Size() <= plain.Size() ? shrinker.result() : plain;
}

}  // namespace tscgrid
