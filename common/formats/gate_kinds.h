#pragma once

#include <string>

#include "common/circuit/netlist.h"

namespace tscgrid {

// Such as "nand", "not" or "a_and_not_b". Empty for a function that has no name.
std::string KindOf(const Node& gate);

}  // namespace tscgrid
