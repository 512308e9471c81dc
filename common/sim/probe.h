#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/sim/vector_target.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// A glance at a circuit for a small part of the cost of simulating it: one pass, with a few chosen
// gates flipped, on the first 64 words. For one thread.
class Probe {
 public:
  static constexpr int kGates = 8;

  // `words` outlives the probe.
  Probe(const WordSet& words, const VectorTarget& target);

  // How many words it applies.
  int words() const { return std::min(words_.size(), 64); }

  // For each of up to kGates different gates, the words on which its flip is a silent error. The
  // circuit computes the function and has no false alarm.
  std::array<int, kGates> SilentWords(const Circuit& circuit, std::span<const Signal> gates);

 private:
  const WordSet& words_;
  const Kernels* kernels_;
  Rows scratch_{kGates, 0};
  std::vector<uint8_t> lanes_;
};

}  // namespace tscgrid
