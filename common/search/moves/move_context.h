#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/base/random.h"
#include "common/circuit/circuit.h"
#include "common/search/moves/divisor_search.h"
#include "common/search/moves/editor.h"
#include "common/sim/simulator.h"

namespace tscgrid {

// The tools that every move shares, and the circuit that they are working on.
class MoveContext {
 public:
  // `words` and `random` outlive the context.
  MoveContext(const WordSet& words, const VectorTarget& target, Random& random);

  // `simulator` has `circuit` loaded. Both stay as they are while moves are proposed.
  void Place(const Circuit& circuit, Simulator& simulator) {
    circuit_ = &circuit;
    simulator_ = &simulator;
  }

  const Circuit& circuit() const { return *circuit_; }
  Simulator& simulator() { return *simulator_; }
  const WordSet& words() const { return words_; }
  Random& random() { return random_; }
  Editor& editor() { return editor_; }
  DivisorSearch& divisor_search() { return search_; }

  // The values of a signal of the circuit, or of one of the first few gates added to the editor.
  const uint64_t* Values(Signal signal);

  // Scratch rows for a gate's masks.
  uint64_t* wrong() { return rows_[kWrongRow]; }
  uint64_t* alarm() { return rows_[kAlarmRow]; }

  // Gives the divisor search the editor's available signals, favouring those just upstream of
  // `focus`. In a large circuit it gives a window around `focus` instead.
  void OfferDivisors(std::span<const Signal> focus);

  // Also offers the XORs of a few pairs of checks. They cost nothing, since the checker needs that
  // many XORs anyway, and the editor drops those that go unused.
  void OfferCheckPairs(std::span<const Signal> taken = {});

 private:
  static constexpr int kMaxPairs = 2;
  static constexpr int kWrongRow = kMaxPairs + DivisorSearch::kMaxNewGates;
  static constexpr int kAlarmRow = kWrongRow + 1;

  void OfferWindow(std::span<const Signal> focus);

  const WordSet& words_;
  Random& random_;
  const Circuit* circuit_ = nullptr;
  Simulator* simulator_ = nullptr;
  Editor editor_;
  DivisorSearch search_;
  Rows rows_;
  std::vector<uint8_t> in_window_;  // By signal.
  std::vector<Signal> signals_;
};

}  // namespace tscgrid
