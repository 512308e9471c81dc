// The sizes past which input is refused. docs/formats.md states them for users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace tscgrid {

// Every input word is enumerated.
inline constexpr int kMaxInputs = 16;
inline constexpr int kMaxOutputs = 1024;
inline constexpr int kMaxNodes = 50'000;
inline constexpr int kMaxFanins = 256;
inline constexpr size_t kMaxFileBytes = size_t{32} << 20;
inline constexpr size_t kMaxNameBytes = 1024;
// Of a design once it is flattened: gates and connections, levels, and the rows of all its nodes.
inline constexpr int kMaxParts = 500'000;
inline constexpr int kMaxNesting = 100;
inline constexpr int64_t kMaxCoverBytes = 30'000'000;

// A checker at most quadruples a circuit, and a literal has 16 bits.
inline constexpr int kMaxSeedGates = 7'500;
inline constexpr int kMaxGates = 32'000;

}  // namespace tscgrid
