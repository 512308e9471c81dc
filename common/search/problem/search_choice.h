#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// Picks the paper's search, or one on all words, on a sample or in parts, and gives it its seed.
// An encoded PreparedSeed settles the choice. `model` outlives the plan.
absl::StatusOr<SearchPlan> ChooseSearch(const Prover& prover, const CostModel& model,
                                        const Settings& settings,
                                        const std::optional<std::string>& encoded_seed,
                                        const std::stop_token& stop);

}  // namespace tscgrid
