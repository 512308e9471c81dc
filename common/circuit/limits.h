// The sizes past which input is refused. docs/formats.md states them for users.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "common/circuit/gate.h"

namespace tscgrid {

inline constexpr int kMaxInputs = 1024;
inline constexpr int kMaxEnumeratedInputs = 16;
inline constexpr int kMaxOutputs = 1024;
inline constexpr int kMaxNodes = 100'000;
inline constexpr int kMaxFanins = kMaxInputs;
inline constexpr size_t kMaxFileBytes = size_t{32} << 20;
inline constexpr size_t kMaxNameBytes = 1024;
// Of a design once it is flattened: gates and connections, levels, and the rows of all its nodes.
inline constexpr int kMaxParts = 500'000;
inline constexpr int kMaxNesting = 100;
inline constexpr int64_t kMaxCoverBytes = 30'000'000;

// A checker at most quadruples a circuit, so any seed of up to kMaxSeedGates
// fits. Most triple it at worst, so one that is searched by blocks may be larger.
inline constexpr int kMaxGates = 31'700;
inline constexpr int kMaxSeedGates = 7'500;
inline constexpr int kMaxPlainGates = 12'000;
static_assert(kFirstInput + kMaxInputs + kMaxGates <= std::numeric_limits<Signal>::max() / 2,
              "a literal is a signal and one more bit, so a higher limit needs a wider Signal");

}  // namespace tscgrid
