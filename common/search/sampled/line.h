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
  Score score;                      // Of that.
  double excess = 0;  // How far that is over the limits, in levels or in gates' delays.
  // In gates, with a penalty if it is not finished or is over the limits.
  double rank = HUGE_VAL;
  bool proved = false;
  int passes = 0;  // That it has had as a newcomer.

  bool exists() const { return rank < HUGE_VAL; }

  // Whether a new line on that plan would end smaller.
  bool IsOutdoneBy(const Plan& other, const CostModel& model) const {
    return !exists() || other.PriceFor(recipe.scheme, model) <
                            tuning::kFoundingGain * plan.PriceFor(recipe.scheme, model);
  }
};

}  // namespace tscgrid
