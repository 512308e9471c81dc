#pragma once

#include "common/circuit/specification.h"

namespace tscgrid {

// Whether a short search, of fixed work and seed, finds a circuit that the occurring words can test
// and that is right on all other words too. "No" is not a proof that there is none.
bool CanKeepFunction(const Specification& specification, Rules rules);

}  // namespace tscgrid
