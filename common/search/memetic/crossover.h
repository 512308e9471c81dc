#pragma once

#include "common/base/random.h"
#include "common/circuit/circuit.h"

namespace tscgrid {

// Recombination that keeps the function: each output comes, with its cone, from one of two unlocked
// circuits without checks. The result is tidy, and larger than either until a walk has let the two
// parts share gates.
Circuit CrossOverOutputs(const Circuit& plain, const Circuit& other, Random& random);

}  // namespace tscgrid
