// A window of a larger circuit, as a circuit of its own that can be put back.
#pragma once

#include <optional>
#include <vector>

#include "common/search/sampled/window_choice.h"
#include "common/search/sampled/word_store.h"

namespace tscgrid {

class Cutout {
 public:
  // `whole` stays unchanged and in place while this is used.
  Cutout(const GroupedCircuit& whole, const Fanouts& fanouts, WindowGates chosen,
         const Circuit& conditions);

  // Its inputs are free, unless the circuit is plain and `words` are all that there are.
  Window Open(WordStore& words, std::optional<int> max_depth, Random& random) const;

  // Those of the whole circuit, for the window.
  CellLimits LimitsWithin(const CellLimits& limits, const CellMapper& mapper) const;

  // The whole circuit, with what a walk has made of the window.
  GroupedCircuit Splice(const GroupedCircuit& window) const;

 private:
  bool IsInside(Signal signal) const { return local_[signal] >= circuit_.logic.first_gate(); }
  void CopyConditions(const Circuit& conditions, const std::vector<int>& ports);
  WindowTiming TimingWithin(int limit) const;

  const GroupedCircuit& whole_;
  std::vector<Signal> gates_;
  std::vector<Signal> inputs_;
  std::vector<Signal> local_;   // By signal of the whole: its place in the window, or kZero.
  std::vector<int> ports_;      // The window's first outputs are these of the whole...
  std::vector<Signal> shared_;  // ...and the rest are these gates, which are read outside.
  std::vector<int> groups_;
  uint64_t open_groups_ = 0;
  std::vector<uint64_t> output_groups_;
  GroupedCircuit circuit_;
  Circuit conditions_;
};

// For a window that is a whole circuit.
WindowTiming WholeTiming(const Circuit& circuit, int limit);

}  // namespace tscgrid
