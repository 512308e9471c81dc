#include "common/search/walk/annealing_schedule.h"

#include <algorithm>
#include <cmath>

namespace tscgrid {
namespace {

// A twin costs about three gates, so at this penalty weight a weak gate is always worth mending.
constexpr float kFinalPenaltyWeight = 2.1;
constexpr float kFinalTemperature = 0.42;

// Unlike std::clamp, this also replaces a NaN.
float Clamp(float value, float least, float most) {
  return value >= least ? std::min(value, most) : least;
}

}  // namespace

AnnealingSchedule AnnealingSchedule::Default() {
  return {.temperature = 0.6, .penalty_weight = 0.65, .length = 1000};
}

AnnealingSchedule AnnealingSchedule::Quench() {
  return {.temperature = 0.5, .penalty_weight = kFinalPenaltyWeight, .length = 20};
}

AnnealingParameters AnnealingSchedule::At(double progress) const {
  const double squeeze = progress > 1 ? 4 * progress - 3 : progress;
  return {temperature * std::pow(kFinalTemperature / temperature, std::min(progress, 1.0)),
          penalty_weight * std::pow(kFinalPenaltyWeight / penalty_weight, squeeze)};
}

AnnealingSchedule AnnealingSchedule::Varied(Random& random) const {
  // A step on a log scale, with a pull towards the default that keeps luck from adding up.
  constexpr double kPull = 0.3;
  const auto vary = [&](float own, float usual, double reach) {
    const double step = reach * (2 * random.Unit() - 1);
    return static_cast<float>(own * std::pow(usual / own, kPull) * std::exp(step));
  };
  const AnnealingSchedule usual = Default();
  return AnnealingSchedule{vary(temperature, usual.temperature, 0.2),
                           vary(penalty_weight, usual.penalty_weight, 0.3),
                           vary(length, usual.length, 0.7)}
      .Clamped();
}

AnnealingSchedule AnnealingSchedule::Clamped() const {
  return {Clamp(temperature, 0.25, 2), Clamp(penalty_weight, 0.2, 4), Clamp(length, 20, 100'000)};
}

}  // namespace tscgrid
