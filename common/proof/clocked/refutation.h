#pragma once

#include "common/proof/clocked/subject.h"
#include "common/proof/verdict.h"

namespace tscgrid::clocked {

// For a circuit that could be neither proved nor explored. By random runs from random power-up
// states, it looks for a wrong output, a false alarm, and a silent error of the verdict's suspect.
void Refute(const Subject& subject, Verdict& verdict);

}  // namespace tscgrid::clocked
