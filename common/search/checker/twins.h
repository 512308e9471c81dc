// Starting points that are fault-secure by construction.
#pragma once

#include "common/circuit/circuit.h"

namespace tscgrid {

// Both take a circuit with no checks, and give a tidy one in which parts are computed twice from
// the same signals and both copies are checks.

// A twin for each gate. This is self-testing whenever any checker for these gates can be.
Circuit TwinEachGate(const Circuit& plain);

// A twin for each fan-out-free region, which needs fewer checks. This is self-testing if no fault
// inside a region is redundant there.
Circuit TwinEachRegion(const Circuit& plain);

}  // namespace tscgrid
