// Upper estimates in bytes, by which a worker declines what it cannot afford.
#pragma once

#include <cstdint>

#include "common/search/problem/problem.h"

namespace tscgrid {

// Before the problem is made.
int64_t MemoryForProblem(const Specification& specification);

int64_t MemoryPerIsland(const Problem& problem);

}  // namespace tscgrid
