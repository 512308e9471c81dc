// The search of a run with --front. Each island gives half its work to the run's own search, and
// half to probes: the same search under a tighter limit on delay, or without a library on depth.
#pragma once

#include <functional>
#include <memory>

#include "common/search/problem/problem.h"

namespace tscgrid {

// Makes the same problem with other rules.
using ProblemVariation =
    std::function<absl::StatusOr<std::shared_ptr<const Problem>>(const Rules& rules)>;

// Its genotypes are those of `own`.
std::unique_ptr<Strategy> NewFrontStrategy(std::shared_ptr<const Problem> own,
                                           ProblemVariation vary);

}  // namespace tscgrid
