#include "common/search/problem/feasibility.h"

#include <algorithm>

#include "common/circuit/limits.h"
#include "common/search/options/tuning.h"
#include "common/search/problem/setup.h"

namespace tscgrid {

bool CanKeepFunction(const Specification& specification, Rules rules) {
  rules.max_depth = rules.max_fanout = std::nullopt;
  rules.max_delay = rules.max_alarm_delay = std::nullopt;
  const auto problem = SetUpProblem(specification, {.rules = rules});
  if (!problem.ok()) return false;
  const int64_t words = int64_t{1}
                        << std::min(specification.function.input_count(), kMaxEnumeratedInputs);
  const int64_t work_per_move = ((*problem)->seed().total_gates() + 20) * (words / 512 + 1);
  const auto island = (*problem)->strategy().NewIsland(0);
  for (int64_t left = tuning::kFeasibilityWork / work_per_move + 1;
       left > 0 && !island->best_score();)
    left -= island->Advance(left);
  return island->best_score().has_value();
}

}  // namespace tscgrid
