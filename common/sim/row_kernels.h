// The vector primitives of a walk that keeps its circuit in place and simulates only what changes.
// A row has a bit per word, starts on a 64-byte boundary, and has a multiple of eight chunks.
#pragma once

#include <array>
#include <cstdint>

#include "common/base/random.h"
#include "common/circuit/gate.h"
#include "common/sim/vector_target.h"

namespace tscgrid {

// The place of a signal in such a circuit. It says nothing of the gates' order.
using Slot = uint16_t;
inline constexpr int kMaxSlots = 4096;  // For a sample, which has a set of them for each word.
inline constexpr int kMaxWindowGroups = 64;

struct SlotGate {
  Slot a = 0;
  Slot b = 0;
  uint8_t function = 0;
  bool live = false;
  uint16_t readers = 0;  // Pins and outputs.
  uint64_t groups = 0;   // A bit for each parity group that checks it.
};

// A bit per slot.
struct alignas(64) SlotSet {
  std::array<uint64_t, kMaxSlots / 64> bits;

  bool Has(int slot) const { return (bits[slot / 64] >> (slot % 64) & 1) != 0; }
  void Add(int slot) { bits[slot / 64] |= uint64_t{1} << (slot % 64); }
  void Remove(int slot) { bits[slot / 64] &= ~(uint64_t{1} << (slot % 64)); }
};

// Flips one gate on all words.
struct FlipJob {
  const SlotGate* gates;
  const Slot* order;
  const uint16_t* reach;  // By position: a bit for each of 16 gates whose fan-out cone it is in.
  Slot input;             // Unless it is 0, this is flipped instead.
  int first;              // The flipped gate's position.
  int end;
  uint16_t bit;  // Its bit of `reach`.

  int chunks;
  const uint64_t* const* good;    // By slot.
  const uint64_t** now;           // Equal to `good`, before and after.
  uint64_t* scratch;              // A row for each gate of the cone.
  uint64_t* sums;                 // A row for each group.
  const int16_t* first_output;    // By slot, or -1.
  const int16_t* next_output;     // By output: the next with the same driver, or -1.
  const uint64_t* care;           // A row for each output.
  const uint64_t* output_groups;  // By output: the groups whose XOR its flip changes further on.
  const uint64_t* applied;

  uint64_t* wrong;
  uint64_t* alarm;
  Slot* cone;  // Gets the gate and all that it feeds. It has room for twice as many.
};

// The values of a sample of words, both ways round.
struct SampleView {
  const uint64_t* const* rows;  // By slot.
  const uint64_t* columns;      // By word: `set_chunks` chunks of a SlotSet.
  int chunks;
  int set_chunks;
};

// The words on which a function must be 1, and those on which it must be 0.
struct PartialFunction {
  const uint64_t* on;
  const uint64_t* off;
};

// Literals: the slots as they are, and then the inverted ones.
using LiteralSet = std::array<SlotSet, 2>;

struct RowKernels {
  // Says whether the result differs from the row `old`.
  bool (*evaluate)(Function f, const uint64_t* a, const uint64_t* b, uint64_t* result,
                   const uint64_t* old, int chunks);
  // Returns the size of the cone.
  int (*flip)(const FlipJob& job);
  // Counts the words that are in `a` and `within`, and not in `without`.
  int (*count_left)(const uint64_t* a, const uint64_t* within, const uint64_t* without, int chunks);
  // Bit a + 2b says whether that pair of values occurs on one of `words`.
  int (*patterns)(const uint64_t* a, const uint64_t* b, const uint64_t* words, int chunks);

  // The allowed literals that are 1 on the first few of `words`.
  void (*covers)(const SampleView& sample, const SlotSet& allowed, const uint64_t* words,
                 LiteralSet& found);
  // The literals of `from` that are 0 on one of `words`, for the one of a few words with the
  // fewest.
  void (*cutters)(const SampleView& sample, const LiteralSet& from, const uint64_t* words,
                  Random& random, LiteralSet& found);
  // A random one of the candidates that agrees with the target, as 2 * slot + inverted, or -1. It
  // removes the candidates that it rules out.
  int (*match)(const SampleView& sample, PartialFunction target, LiteralSet& candidates,
               Random& random);
};

const RowKernels& RowKernelsOf(const VectorTarget& target);

}  // namespace tscgrid
