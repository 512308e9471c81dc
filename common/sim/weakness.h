#pragma once

#include <array>

#include "common/circuit/gate.h"

namespace tscgrid {

// A gate that keeps a circuit from being TSC.
struct Weakness {
  Signal gate = kZero;
  int silent_words = 0;     // Words on which its flip corrupts an output with no alarm.
  int untested_faults = 0;  // Of its six faults, or four for a one-input gate.

  bool operator==(const Weakness&) const = default;
};

// By function and by the set of local patterns that occur under the alarm mask.
inline constexpr auto kUntestedFaults = [] {
  std::array<std::array<uint8_t, 16>, 16> table{};
  for (Function f = 0; f < 16; ++f) {
    for (const int wire : {0, 1, 2}) {  // The output, then the pattern bits of the two inputs.
      if (wire == 2 && !ReadsB(f)) continue;
      for (const bool stuck : {false, true}) {
        int flipping = 0;
        for (int p = 0; p < 4; ++p) {
          const bool faulty = wire == 0 ? stuck : ValueAt(f, stuck ? p | wire : p & ~wire);
          if (faulty != ValueAt(f, p)) flipping |= 1 << p;
        }
        for (int seen = 0; seen < 16; ++seen) table[f][seen] += (seen & flipping) == 0 ? 1 : 0;
      }
    }
  }
  return table;
}();

}  // namespace tscgrid
