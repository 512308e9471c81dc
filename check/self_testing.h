// Self-testing: each fault is put into the result, and must raise the alarm on its test word.
#pragma once

#include "check/circuits.h"

namespace tscgrid::check {

// Gives the number of faults.
int ConfirmSelfTesting(const Circuits& circuits, Text& certificate);

}  // namespace tscgrid::check
