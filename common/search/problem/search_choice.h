#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// Picks the paper's search, the whole-circuit walk or blocks, and gives it its seed. An encoded
// seed that was prepared for blocks settles the choice. `model` outlives the plan.
absl::StatusOr<SearchPlan> ChooseSearch(const Prover& prover, const CostModel& model,
                                        const Settings& settings,
                                        const std::optional<std::string>& encoded_seed);

}  // namespace tscgrid
