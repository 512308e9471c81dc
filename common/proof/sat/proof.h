// The prover for circuits whose words cannot all be tried. What the solver cannot settle within its
// budget goes into Verdict::unknown.
#pragma once

#include <stop_token>

#include "common/circuit/fault.h"
#include "common/proof/sat/world.h"
#include "common/proof/verdict.h"

namespace tscgrid::sat {

// Fills in the wrong outputs of a netlist with the specification's ports first.
void CheckFunction(const Specification& specification, const Rules& rules, const Netlist& netlist,
                   int conflicts, const std::stop_token& stop, Verdict& verdict);

// Fills in all that depends on the rails. It counts at most one false alarm and one silent error.
void CheckRails(const Specification& specification, const Rules& rules, const Netlist& netlist,
                int conflicts, const std::stop_token& stop, Verdict& verdict);

// Where the fault changes its own gate's output.
Edge Excitation(const Netlist& netlist, const Fault& fault, const std::vector<Edge>& nets,
                Graph& graph);

}  // namespace tscgrid::sat
