#include "common/search/walk/annealing_schedule.h"

#include <algorithm>
#include <cmath>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

// Unlike std::clamp, this also replaces a NaN.
float Clamp(float value, const tuning::Variation& range) {
  return value >= range.least ? std::min(value, range.most) : range.least;
}

}  // namespace

AnnealingSchedule AnnealingSchedule::Default() {
  return {.temperature = tuning::kStartTemperature,
          .penalty_weight = tuning::kStartPenaltyWeight,
          .length = tuning::kMovesPerGate};
}

AnnealingSchedule AnnealingSchedule::Quench() {
  return {.temperature = tuning::kQuenchTemperature,
          .penalty_weight = tuning::kFinalPenaltyWeight,
          .length = tuning::kQuenchMovesPerGate};
}

AnnealingParameters AnnealingSchedule::At(double progress) const {
  const double stiffening =
      progress > 1 ? tuning::kOvertimePenaltyRate * progress - (tuning::kOvertimePenaltyRate - 1)
                   : progress;
  return {temperature * std::pow(tuning::kFinalTemperature / temperature, std::min(progress, 1.0)),
          penalty_weight * std::pow(tuning::kFinalPenaltyWeight / penalty_weight, stiffening)};
}

AnnealingSchedule AnnealingSchedule::Varied(Random& random) const {
  const auto vary = [&](float own, float usual, const tuning::Variation& variation) {
    const double step = variation.step * (2 * random.Unit() - 1);
    return static_cast<float>(own * std::pow(usual / own, tuning::kPullToDefault) * std::exp(step));
  };
  const AnnealingSchedule usual = Default();
  return AnnealingSchedule{
      vary(temperature, usual.temperature, tuning::kTemperatureVariation),
      vary(penalty_weight, usual.penalty_weight, tuning::kPenaltyWeightVariation),
      vary(length, usual.length, tuning::kLengthVariation)}
      .Clamped();
}

AnnealingSchedule AnnealingSchedule::Clamped() const {
  return {Clamp(temperature, tuning::kTemperatureVariation),
          Clamp(penalty_weight, tuning::kPenaltyWeightVariation),
          Clamp(length, tuning::kLengthVariation)};
}

}  // namespace tscgrid
