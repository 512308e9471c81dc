// Chooses the gates of a window in a circuit that is too large to walk as a whole.
//
// A window is convex: no path leaves it and comes back, so its inputs do not depend on it. In a
// checked circuit it is also closed: a flip that leaves it changes the XOR of a group further on
// either always or never. Whether a fault inside raises an alarm can then be told from the window
// alone.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "common/base/random.h"
#include "common/circuit/grouped_circuit.h"
#include "common/sim/word_rows.h"

namespace tscgrid {

// Who reads and who checks each signal.
struct Fanouts {
  explicit Fanouts(const GroupedCircuit& circuit);

  std::span<const Signal> ReadersOf(Signal signal) const {
    return std::span(readers).subspan(first_reader[signal],
                                      first_reader[signal + 1] - first_reader[signal]);
  }

  std::vector<int> first_reader;
  std::vector<Signal> readers;
  std::vector<std::vector<int>> groups;
};

struct WindowGates {
  std::vector<Signal> gates;  // In rising order.
  // Each of those with a group that its flip always changes outside.
  std::vector<std::pair<Signal, int>> seen_by;
};

// About `size` gates around `centre`. They are few enough for a walk, and may be none.
WindowGates ChooseWindow(const GroupedCircuit& circuit, const Fanouts& fanouts,
                         const WordRows& words, Signal centre, int size, Random& random);

}  // namespace tscgrid
