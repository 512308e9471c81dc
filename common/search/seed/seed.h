#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"
#include "common/cost/cost_model.h"

namespace tscgrid {

// A circuit of two-input gates, with no checks, that meets the specification: the cheapest of its
// factored netlist and several decompositions of its truth tables. Fails past kMaxSeedGates.
absl::StatusOr<Circuit> MakeSeed(const Specification& specification, const Behaviour& behaviour,
                                 const CostModel& model);

}  // namespace tscgrid
