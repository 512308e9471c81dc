// Fault security. On any one word a fault either flips its gate's output or does nothing, so it is
// enough that no flip of a gate that leads to an output corrupts one without an alarm.
#pragma once

#include "check/alarm.h"

namespace tscgrid::check {

void ConfirmFaultSecurity(const Circuits& circuits, const Alarm& alarm, Text& certificate,
                          Proofs& proofs);

}  // namespace tscgrid::check
