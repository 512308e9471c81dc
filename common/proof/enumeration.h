// The prover that injects every fault on every applied word, and takes no shortcut from one fault
// to another.
#pragma once

#include <stop_token>

#include "common/circuit/specification.h"
#include "common/proof/control.h"
#include "common/proof/verdict.h"

namespace tscgrid {

// For a netlist with the specification's ports first.
void EnumerateFunction(const Behaviour& behaviour, const Netlist& netlist, Verdict& verdict);

// Fills in all that depends on the rails. After `stop`, the gates that are left are unknown.
void EnumerateRails(const Behaviour& behaviour, const TruthTable& applied, const Netlist& netlist,
                    const std::stop_token& stop, int threads, ProofProgress& progress,
                    Verdict& verdict);

}  // namespace tscgrid
