// Between the named netlist and the compact circuit.
#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// The netlist gate for gate, all of them locked. Fails, naming the gate, if one of up to two
// inputs ignores one.
absl::StatusOr<Circuit> ToLockedCircuit(const Netlist& netlist);

// The same for a specification's function. With a library, each gate is bound to its cell.
absl::StatusOr<Circuit> ToLockedCircuit(const Specification& specification);

// Whether `circuit` has the gates and outputs of `locked`, and reads nothing inside a wide one.
bool KeepsLocked(const Circuit& circuit, const Circuit& locked);

// Gives `circuit` the specification's port names, and locked gates their own. Its checks, if it
// has any, are exactly two and become the rails, under names that nothing else has. An inverted
// output is written inverted, and so is the second rail if the parity is 0.
Netlist ToNetlist(const Circuit& circuit, const Specification& specification);

// What a plain circuit in true polarity computes, with numbered ports.
Specification SpecificationOf(const Circuit& plain);

}  // namespace tscgrid
