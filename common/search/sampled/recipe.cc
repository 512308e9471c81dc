#include "common/search/sampled/recipe.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

struct Field {
  float* value;
  tuning::Variation variation;  // Its step is added here, not multiplied.

  // Unlike std::clamp, this also replaces a NaN.
  void Set(float next) const {
    *value = next >= variation.least ? std::min(next, variation.most) : variation.least;
  }
};

std::array<Field, 7> FieldsOf(Recipe& recipe) {
  return {{{&recipe.surcharges.shared_and, tuning::kSharedSurchargeVariation},
           {&recipe.surcharges.shared_xor, tuning::kSharedSurchargeVariation},
           {&recipe.surcharges.any_xor, tuning::kXorSurchargeVariation},
           {&recipe.plain_temperature, tuning::kRecipeTemperatureVariation},
           {&recipe.checked_temperature, tuning::kRecipeTemperatureVariation},
           {&recipe.penalty_weight, tuning::kRecipePenaltyVariation},
           {&recipe.checker_levels, tuning::kCheckerLevelsVariation}}};
}

}  // namespace

Recipe Recipe::Default(Scheme scheme) {
  Recipe recipe{.scheme = scheme,
                .plain_temperature = tuning::kRecipePlainTemperature,
                .checked_temperature = tuning::kRecipeCheckedTemperature,
                .penalty_weight = tuning::kRecipePenaltyWeight,
                .checker_levels = tuning::kCheckerLevels};
  if (scheme == Scheme::kTwins)
    recipe.surcharges = {tuning::kTwinSurcharges[0], tuning::kTwinSurcharges[1],
                         tuning::kTwinSurcharges[2]};
  if (scheme == Scheme::kPrediction)
    recipe.surcharges = {tuning::kPredictionSurcharges[0], tuning::kPredictionSurcharges[1],
                         tuning::kPredictionSurcharges[2]};
  return recipe;
}

Recipe Recipe::Varied(Random& random) const {
  Recipe result = *this;
  Recipe usual = Default(scheme);
  const std::array own = FieldsOf(result);
  const std::array defaults = FieldsOf(usual);
  for (size_t i = 0; i < own.size(); ++i) {
    own[i].Set(static_cast<float>(*own[i].value +
                                  tuning::kRecipePull * (*defaults[i].value - *own[i].value) +
                                  own[i].variation.step * (2 * random.Unit() - 1)));
  }
  if (scheme == Scheme::kDuplication) result.surcharges = {};
  return result;
}

void Recipe::Write(BitWriter& writer) const {
  writer.Write(static_cast<uint32_t>(scheme), 8);
  Recipe copy = *this;
  for (const Field& field : FieldsOf(copy)) writer.Write(std::bit_cast<uint32_t>(*field.value), 32);
}

Recipe Recipe::Read(BitReader& reader) {
  Recipe recipe{.scheme = static_cast<Scheme>(reader.Read(8) % kSchemes)};
  for (const Field& field : FieldsOf(recipe)) field.Set(std::bit_cast<float>(reader.Read(32)));
  return recipe;
}

}  // namespace tscgrid
