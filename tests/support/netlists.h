// Netlists as other tools, or other methods, would make them.
#pragma once

#include "common/base/random.h"
#include "common/circuit/netlist.h"

namespace tscgrid {

// The same circuit with its nodes in a random order, and the pins of those that are no cells too,
// under new names but for the ports.
Netlist Shuffled(const Netlist& netlist, Random& random);

// Two copies, the second with inverted outputs, under a balanced tree of two-rail checker cells.
// Each output is a gate of its own. The result is fault-secure, but may not be self-testing.
Netlist DuplicateUnderTree(const Netlist& plain);

}  // namespace tscgrid
