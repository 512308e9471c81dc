// Proves a clocked circuit of any size, if each of its flip-flops holds an XOR of the
// specification's, and it catches within a cycle whatever would spoil more than one of them.
#pragma once

#include "common/proof/clocked/state_space.h"
#include "common/proof/clocked/subject.h"
#include "common/proof/control.h"
#include "common/proof/verdict.h"

namespace tscgrid::clocked {

// It refutes nothing but self-testing, since what breaks an induction may never be reached. Unless
// the circuit is fault-secure, it leaves an open question. The certificate gets the lines that come
// before the tests.
void Induct(const Subject& subject, const StateSpace& space, const sat::Effort& effort,
            const ProofControl& control, Verdict& verdict);

}  // namespace tscgrid::clocked
