#pragma once

#include <optional>

#include "common/circuit/circuit.h"

namespace tscgrid {

// The smallest tidy circuit that a few of ABC's scripts make of a plain one. It is not yet proved
// equal to that. Nothing if ABC is not installed.
std::optional<Circuit> OptimiseWithAbc(const Circuit& plain);

}  // namespace tscgrid
