#pragma once

#include "common/circuit/circuit.h"

namespace tscgrid {

// A tidy circuit beside a complementary copy, with a chain of two-rail checkers on their outputs.
// It is fault-secure, but often not self-testing.
Circuit Duplicate(const Circuit& plain);

}  // namespace tscgrid
