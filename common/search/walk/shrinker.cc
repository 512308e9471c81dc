#include "common/search/walk/shrinker.h"

#include <algorithm>

#include "common/search/options/tuning.h"

namespace tscgrid {

double Shrinker::Objective() const {
  return walk_.model().InGates(walk_.cost()) +
         2 * tuning::kDepthPenaltyWeight * walk_.unsoundness();
}

void Shrinker::Start(const Circuit& plain, int64_t moves) {
  walk_.Start(plain, false);
  moves_ = moves;
  done_ = 0;
  best_ = plain;
  best_objective_ = Objective();
}

bool Shrinker::Step() {
  if (done_ == moves_) return walk_.RemoveRedundancy();
  const bool brief = moves_ < tuning::kBriefShrinkPerGate * best_.total_gates();
  const double warmest = brief ? tuning::kBriefStartTemperature : tuning::kShrinkStartTemperature;
  const double coldest = brief ? tuning::kBriefFinalTemperature : tuning::kShrinkFinalTemperature;
  const double progress = static_cast<double>(done_) / static_cast<double>(moves_);
  const bool moved =
      walk_.Step({warmest + (coldest - warmest) * progress, tuning::kDepthPenaltyWeight});
  ++done_;
  if (done_ == moves_ / 2 || (moved && Objective() <= best_objective_)) {
    best_ = walk_.circuit();
    best_objective_ = Objective();
  }
  if (done_ == moves_) walk_.Start(best_, false);
  return true;
}

Circuit ShrinkBriefly(const Circuit& plain, const WordSet& words, const CostModel& model) {
  Random random(0);
  Walk walk(words, model, random);
  Shrinker shrinker(walk);
  const int64_t work_per_move = int64_t{plain.total_gates() + 20} * (words.chunks() / 8 + 1);
  shrinker.Start(plain, std::min(tuning::kSeedShrinkPerGate * plain.total_gates(),
                                 tuning::kSeedShrinkWork / work_per_move));
  while (shrinker.Step()) {
  }
  return model.Of(shrinker.result()) <= model.Of(plain) ? shrinker.result() : plain;
}

}  // namespace tscgrid
