// What a sampled walk works on: a whole circuit, or a part of one that is cut out.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/circuit/grouped_circuit.h"
#include "common/search/rewiring/cell_limits.h"
#include "common/sim/word_rows.h"

namespace tscgrid {

// When signals may come, so that the whole circuit keeps within a limit on depth.
struct WindowTiming {
  int limit = 0;
  std::vector<int> arrival;   // By input.
  std::vector<int> required;  // By output.
  // The sum of 2^level over the checks outside: for each of the window's groups, then the others.
  std::vector<double> outside_weights;
};

// A walk keeps each output and the XOR of each group the same function of the inputs, wherever the
// conditions ask for it. So nothing outside can tell a difference, with or without a fault there.
struct Window {
  GroupedCircuit circuit;
  uint64_t open_groups = 0;  // Those with more checks outside.
  // By output: the groups whose XOR outside changes whenever it does. Empty if there are none.
  std::vector<uint64_t> output_groups;
  // On the same inputs: which words are applied, and then on which each output is specified.
  Circuit conditions;
  // Its tests are the real words: those that the whole circuit can bring about.
  WordRows words;
  // The last of them, which may be overwritten. With none, `words` has every word that matters.
  int spare_words = 0;
  bool whole = false;               // Every word is real.
  bool scarce_tests = false;        // A fault may be needed and yet have no test.
  bool tolerates_untested = false;  // Such a fault is then no reason to give the circuit up.
  // Its last inputs are flip-flops, whose flips must be caught like those of gates. With no fault
  // this is their XOR.
  int flip_flops = 0;
  bool state_parity = false;
  // How far a move may look for why it holds. The further, the harder the result is to prove.
  int miter_stages = INT32_MAX;
  std::optional<WindowTiming> timing;
  // With a library, these take the place of counting gates and of the timing.
  const CellMapper* cells = nullptr;
  std::optional<CellLimits> cell_limits;
};

}  // namespace tscgrid
