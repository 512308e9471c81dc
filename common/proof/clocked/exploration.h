// Judges a small clocked circuit by visiting every state that it can reach, with no fault and under
// each one. It is exact, however late a fault shows.
#pragma once

#include "common/proof/clocked/subject.h"
#include "common/proof/control.h"
#include "common/proof/verdict.h"

namespace tscgrid::clocked {

// False, with the verdict unchanged, if that takes more than about `most_work` evaluations of a
// gate or is stopped. The certificate gets the lines that come before the tests.
bool Explore(const Subject& subject, double most_work, const ProofControl& control,
             Verdict& verdict);

}  // namespace tscgrid::clocked
