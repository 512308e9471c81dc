// Area as a cost, for runs with a library.
#pragma once

#include "common/circuit/library.h"
#include "common/cost/cost.h"

namespace tscgrid {

inline Cost FromArea(double area) { return Cost(AreaUnits(area)); }
inline double ToArea(Cost cost) { return static_cast<double>(cost.units()) / kUnitsPerArea; }

}  // namespace tscgrid
