#pragma once

#include <cmath>
#include <optional>

#include "common/search/options/tuning.h"
#include "common/search/sampled/plan.h"
#include "common/search/sampled/recipe.h"

namespace tscgrid {

// A checked circuit, with the plan and the recipe that it came from.
struct Line {
  Recipe recipe;
  Plan plan;
  GroupedCircuit checked;
  std::optional<Circuit> finished;  // If it seems to be TSC.
  // In gates, with a penalty if it is not finished or is too deep.
  double rank = HUGE_VAL;
  bool proved = false;
  int passes = 0;  // That it has had as a newcomer.

  bool exists() const { return rank < HUGE_VAL; }

  // Whether a new line on that plan would end smaller.
  bool IsOutdoneBy(const Plan& other) const {
    return !exists() ||
           other.PriceFor(recipe.scheme) < tuning::kFoundingGain * plan.PriceFor(recipe.scheme);
  }
};

}  // namespace tscgrid
