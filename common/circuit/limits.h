// The sizes past which input is refused. docs/formats.md states them for users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace tscgrid {

inline constexpr int kMaxInputs = 4096;
inline constexpr int kMaxEnumeratedInputs = 16;
inline constexpr int kMaxOutputs = 4096;
// They count towards the inputs and the outputs too.
inline constexpr int kMaxFlipFlops = 4000;
inline constexpr int kMaxNodes = 250'000;
inline constexpr int kMaxFanins = kMaxInputs;
inline constexpr size_t kMaxFileBytes = size_t{32} << 20;
inline constexpr size_t kMaxNameBytes = 1024;
// Of a design once it is flattened: gates and connections, levels, and the rows of all its nodes.
inline constexpr int kMaxParts = 1'000'000;
inline constexpr int kMaxNesting = 100;
inline constexpr int64_t kMaxCoverBytes = 30'000'000;

// Of a function in two-input gates, and of any circuit. A checker at most quadruples a function.
inline constexpr int kMaxPlainGates = 50'000;
inline constexpr int kMaxGates = 220'000;
// Of a library: one file once it is unpacked, all its cells, and one of them.
inline constexpr size_t kMaxLibertyBytes = size_t{1} << 30;
inline constexpr size_t kMaxCells = 50'000;
inline constexpr size_t kMaxCellInputs = 16;
inline constexpr size_t kMaxExpressionBytes = 16'384;
inline constexpr double kMaxCellArea = 1e7;
// Of the function, for the searches that keep every word.
inline constexpr int kMaxSeedGates = 7'500;

}  // namespace tscgrid
