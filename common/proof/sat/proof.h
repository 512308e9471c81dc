// The prover for circuits whose words cannot all be tried, and the maker of certificates. What it
// cannot settle within the effort goes into Verdict::unknown. docs/prover.md has the method.
#pragma once

#include "common/circuit/specification.h"
#include "common/proof/control.h"
#include "common/proof/sat/solver.h"
#include "common/proof/verdict.h"

namespace tscgrid::sat {

// Fills in the wrong outputs of a netlist with just the specification's ports.
void CheckFunction(const Specification& specification, const Rules& rules, const Netlist& netlist,
                   const Effort& effort, Verdict& verdict);

// Fills in those, and all that depends on the rails. It counts at most one false alarm and one
// silent error. If the effort logs proofs and all is well, it also fills in the certificate.
void CheckSelfChecking(const Specification& specification, const Rules& rules,
                       const Netlist& netlist, const Effort& effort, int threads,
                       ProofProgress& progress, Verdict& verdict);

Excitations Excite(const Specification& specification, const Rules& rules, const Netlist& plain,
                   const Effort& effort);

}  // namespace tscgrid::sat
