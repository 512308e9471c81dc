#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// A circuit of two-input gates, with no checks, that meets the specification: the smallest of its
// factored netlist and several decompositions of its truth tables. Fails past kMaxSeedGates.
absl::StatusOr<Circuit> MakeSeed(const Specification& specification, const Behaviour& behaviour);

}  // namespace tscgrid
