// What passes between the simulator and its vector kernels. Private to this folder.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/sim/probe.h"
#include "common/sim/row_kernels.h"
#include "common/sim/scan.h"
#include "common/sim/weakness.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// The most lanes that a packed kernel fills in one pass. Per-gate arrays are padded to this.
inline constexpr int kMaxLanes = 64;
// The most chunks that a wide kernel holds per signal while it follows one flip.
inline constexpr int kMaxTileChunks = 32;

// One pass over a small word set, with a different gate flipped in each lane.
struct PackedJob {
  const Circuit* circuit;
  const WordSet* words;
  uint64_t* values;   // A row per signal. The gates' rows are filled in.
  uint64_t* scratch;  // kMaxTileChunks per signal.
  // Four arrays with a lane per gate, for each chunk in turn, each `stride` chunks long: the gate's
  // two inputs, its wrong mask and its alarm mask.
  uint64_t* lanes;
  int stride;
  std::vector<Weakness>* weaknesses;  // Appended to, in gate order.
};

enum PackedArray { kInputA, kInputB, kWrong, kAlarm, kPackedArrays };

// What a flip of a gate meets downstream.
struct ConeStep {
  Gate gate;
  Signal signal;
  bool a_flipped;
  bool b_flipped;
  bool is_check;
  uint16_t watched;  // The row of words on which a change here is a wrong output.
};

// One flipped gate over a large word set, with different words in each lane.
struct WideJob {
  const WordSet* words;
  const uint64_t* values;   // A row per signal.
  const uint64_t* watched;  // Rows. Row 0 is empty.
  uint64_t* scratch;        // kMaxTileChunks per signal.
  uint64_t* wrong;          // A row per signal.
  uint64_t* alarm;          // A row per signal.
  const ConeStep* cone;     // The flipped gate comes first.
  int cone_size;
  // Every remaining path runs through the last step, whose own masks are already known.
  bool ends_at_dominator;
};

struct WideResult {
  int silent_words;
  int signalled_patterns;  // Bit a + 2b is set if that local pattern occurs under the alarm mask.
};

struct ProbeJob {
  const Circuit* circuit;
  const WordSet* words;
  const uint8_t* lanes;  // By signal, the lane in which it is flipped, or Probe::kGates for none.
  uint64_t* scratch;     // Probe::kGates chunks per signal.
};

struct Kernels {
  void (*evaluate_wide)(const Circuit& circuit, int chunks, uint64_t* values);
  void (*flip_packed)(const PackedJob& job);
  WideResult (*flip_wide)(const WideJob& job);
  std::array<int, Probe::kGates> (*probe)(const ProbeJob& job);
  ScanKernel scan;
  RowKernels rows;
};

// What to XOR onto each input so that the pattern on which an AND-like gate differs from its other
// three becomes 11. Nothing for any other gate.
inline constexpr auto kTowardsOddPattern = [] {
  std::array<std::array<uint64_t, 2>, 16> table{};
  for (int p = 0; p < 4; ++p) {
    table[1 << p] = table[15 ^ 1 << p] = {Spread((p & 1) == 0), Spread((p & 2) == 0)};
  }
  return table;
}();

}  // namespace tscgrid
