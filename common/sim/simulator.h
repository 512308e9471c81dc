// The fault simulator: the search's hot path. It guides the search and proves nothing.
//
// Flipping a gate on all words at once gives two masks: where an output goes wrong, and where the
// checks' XOR changes, which is an alarm. On any one word, each of the gate's faults either flips
// it or does nothing. So the gate is fault-secure if the alarm mask covers the wrong mask, and a
// fault is tested if a local input pattern on which it flips the gate occurs under the alarm mask.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/sim/cones.h"
#include "common/sim/vector_target.h"
#include "common/sim/weakness.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// For one thread. It allocates only when it meets a larger circuit than before.
class Simulator {
 public:
  // `words` outlives the simulator.
  explicit Simulator(const WordSet& words, const VectorTarget& target = DefaultVectorTarget());

  // Computes the fault-free values. The calls below are about this circuit, which must stay
  // unchanged and in place while they are made.
  void Load(const Circuit& circuit);

  // The signal's row.
  const uint64_t* Values(int signal) const { return values_[signal]; }

  bool ComputesFunction() const;
  bool HasFalseAlarm() const;

  // Flips every gate. The result is in gate order, lasts until the next Load, and has its meaning
  // only if there is no false alarm.
  std::span<const Weakness> FindWeaknesses();

  // Writes the gate's two masks, a row each.
  void Masks(Signal gate, uint64_t* wrong, uint64_t* alarm);

  const WordSet& words() const { return *words_; }

 private:
  void Reserve(int signals);
  void FlipAllWide();
  WideResult FlipWide(Signal gate, bool stop_at_dominator);
  uint64_t PackedLane(int chunk, PackedArray array, Signal gate) const;

  const WordSet* words_;
  const Kernels* kernels_;
  const Circuit* circuit_ = nullptr;
  int capacity_ = 0;  // In signals.
  bool flipped_all_ = false;
  Rows values_;
  Rows scratch_;
  std::vector<Weakness> weaknesses_;

  // For small word sets.
  Rows lanes_;
  int lane_stride_ = 0;

  // For large ones.
  Cones cones_;
  bool cones_loaded_ = false;
  Rows wrong_;
  Rows alarm_;
};

}  // namespace tscgrid
