#pragma once

#include "common/circuit/gate.h"

namespace tscgrid {

// A gate that keeps a circuit from being TSC.
struct Weakness {
  Signal gate = kZero;
  int silent_words = 0;     // Words on which its flip corrupts an output with no alarm.
  int untested_faults = 0;  // Of its six faults, or four for a one-input gate.

  bool operator==(const Weakness&) const = default;
};

}  // namespace tscgrid
