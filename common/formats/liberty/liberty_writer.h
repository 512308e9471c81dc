#pragma once

#include <set>
#include <string>

#include "common/circuit/library.h"

namespace tscgrid {

// The named gates and flip-flops, and the tie cells, with only what ParseLiberty takes from them.
std::string WriteLiberty(const Library& library, const std::set<std::string>& names);

}  // namespace tscgrid
