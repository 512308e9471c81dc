// The moves that only a walk in cells has.
#pragma once

#include "common/base/random.h"
#include "common/search/rewiring/cell_pricing.h"

namespace tscgrid {

// Begins a change of the cover alone, at or near that signal, and says whether it found one: of a
// net's polarity or its shared inverter, and under limits of a cell's size or the order of its
// pins. No fault can tell.
bool Rebind(CellPricing& pricing, Signal near, Random& random);

// Begins a change of the network that gives a signal an inverter or a buffer, and moves some of its
// readers to that. Says whether it found one.
bool AddRepeater(Network& network, CellPricing& pricing, Slot signal, Random& random);

}  // namespace tscgrid
