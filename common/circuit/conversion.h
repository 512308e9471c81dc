// Between the named netlist and the compact circuit.
#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// The netlist gate for gate, all of them locked. Fails, naming the gate, if one has more than two
// inputs or ignores an input.
absl::StatusOr<Circuit> ToLockedCircuit(const Netlist& netlist);

// Gives `circuit` the specification's port names, and locked gates their own. Its checks, if it
// has any, are exactly two and become the rails, under names that nothing else has. An inverted
// output is written inverted, and so is the second rail if the parity is 0.
Netlist ToNetlist(const Circuit& circuit, const Specification& specification);

}  // namespace tscgrid
