// The prover for circuits whose words cannot all be tried, and the maker of certificates. What it
// cannot settle within the effort goes into Verdict::unknown. docs/prover.md has the method.
#pragma once

#include <functional>
#include <string>

#include "common/circuit/specification.h"
#include "common/proof/control.h"
#include "common/proof/sat/decomposition.h"
#include "common/proof/sat/region.h"
#include "common/proof/sat/solver.h"
#include "common/proof/verdict.h"

namespace tscgrid::sat {

// Is called once a circuit is known to be right and fault-secure, to look for its tests.
using TestFinder = std::function<void(const Topology&, const Decomposition&, const Encoding&)>;

// Fills in the wrong outputs of a netlist with just the specification's ports, and if the effort
// logs proofs, their part of a certificate.
void CheckFunction(const Specification& specification, const Rules& rules, const Netlist& netlist,
                   const Effort& effort, Verdict& verdict);

// Fills in those, and all that depends on the rails. It counts at most one false alarm and one
// silent error. If the effort logs proofs and all is well, it also fills in the certificate.
// With a `finder`, tests are left to that, and the certificate has neither them nor a heading.
void CheckSelfChecking(const Specification& specification, const Rules& rules,
                       const Netlist& netlist, const Effort& effort, int threads,
                       ProofProgress& progress, Verdict& verdict,
                       const TestFinder& finder = nullptr);

// The lines of a certificate that give the covers of their gates' cells.
std::string CellCovers(const Netlist& specification, const Netlist& result);

Excitations Excite(const Specification& specification, const Rules& rules, const Netlist& plain,
                   const Effort& effort);

}  // namespace tscgrid::sat
