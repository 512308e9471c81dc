#pragma once

#include <cstdint>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/sim/kernels.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// Lists the gates that a flip reaches, for the wide kernel.
class Cones {
 public:
  explicit Cones(const WordSet& words)
      : words_(&words), watched_(words.chunks(), words.outputs() + 1) {}

  void Load(const Circuit& circuit);

  // Points the job at the gate's cone, which lasts until the next call. With `stop_at_dominator`,
  // the cone ends where all its paths have merged: at once for a gate with one reader.
  void Trace(Signal gate, bool stop_at_dominator, WideJob& job);

 private:
  struct Readers {
    Signal first;
    Signal last;  // 0 if no gate reads the signal.
  };

  const WordSet* words_;
  Rows watched_;
  // By signal.
  std::vector<ConeStep> steps_;
  std::vector<Readers> readers_;
  std::vector<uint8_t> flipped_;

  std::vector<ConeStep> cone_;
};

}  // namespace tscgrid
