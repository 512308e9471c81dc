// From a truth table to a short cover.
#pragma once

#include "common/circuit/netlist.h"

namespace tscgrid {

// An irredundant sum of products for the function or for its complement, whichever has fewer
// literals. That of an and-or-invert gate, or of its dual, reads each input once.
Cover ShortCover(const TruthTable& function);

}  // namespace tscgrid
