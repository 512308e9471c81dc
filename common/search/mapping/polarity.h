// Chooses the polarity of each root, and writes the choice into the circuit itself.
#pragma once

#include <span>

#include "common/search/mapping/tree_cover.h"

namespace tscgrid {

// A plain circuit without one smallest inverter of each signal, which a cover can share by itself.
GroupedCircuit WithoutSharedInverters(GroupedCircuit plain);

// For a plain circuit: starts with an inverter on each root, and keeps those that pay. With
// `flips`, it also flips roots while that does.
void ShareInverters(TreeCover& cover, bool flips);

// The circuit in which each root has the polarity of its net, each gate has its binding, and each
// shared inverter is a gate. `vertices` gives the cover's signal for each of the circuit's.
GroupedCircuit WithRealPolarity(const GroupedCircuit& circuit, const TreeCover& cover,
                                std::span<const Signal> vertices);

}  // namespace tscgrid
