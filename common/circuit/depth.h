// Depth, in gates on the longest path, of the compact form.
#pragma once

#include <vector>

#include "common/circuit/circuit.h"

namespace tscgrid {

// By signal, the most gates on a path to it.
std::vector<int> Levels(const Circuit& circuit);

// With the shallowest tree of XORs that could fold the checks into two rails. That is exact for a
// circuit whose rails are built.
int Depth(const Circuit& circuit);

// 0 if Depth is within `limit`. Otherwise it grows with each level too many, and with each gate on
// a path that is too long, so that a search can feel its way down.
double ExcessDepth(const Circuit& circuit, int limit);

}  // namespace tscgrid
