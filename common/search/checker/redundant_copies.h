// Checked circuits that are fault-secure by construction, for a sampled walk to start from.
#pragma once

#include <span>
#include <vector>

#include "common/circuit/grouped_circuit.h"
#include "common/sim/word_rows.h"

namespace tscgrid {

// Two copies, and a group for each output. It is self-testing if the plain circuit is irredundant.
GroupedCircuit Duplicate(const Circuit& plain);

// A twin for each fan-out-free region, both checked in one group. A region is cut where the tests
// among `words` could not show a fault at its root.
//
// The plain circuit may have a last few outputs that each predict the parity of a group of the
// others. `group_of` then gives that group for each of the others. A region that feeds one such
// output and nothing else needs no twin.
GroupedCircuit TwinRegions(const Circuit& plain, std::span<const int> group_of,
                           const WordRows& words);

}  // namespace tscgrid
