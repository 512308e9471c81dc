// Splits the difference between two circuits that behave alike into patches, each of which can be
// taken without the others.
//
// Signals that simulate alike in both are matched, and the matched ones cut the rest into connected
// pieces. A piece may change the XOR of a group, so pieces whose changes cancel go together. All of
// this is a guess from some words, and each patch must be confirmed.
#pragma once

#include <optional>
#include <vector>

#include "common/circuit/grouped_circuit.h"
#include "common/sim/word_rows.h"

namespace tscgrid {

struct Patch {
  struct Check {
    int group;
    Signal signal;
  };

  std::vector<Signal> gates;  // The donor's matched gates that it defines otherwise.
  std::vector<int> outputs;   // Those that it drives otherwise.
  std::vector<Check> own_checks;
  std::vector<Check> donor_checks;
  uint64_t flipped_parities = 0;  // By group.
  // The patches next to it. A check may be spare only because one of them adds another.
  std::vector<int> neighbours;
};

struct Difference {
  std::vector<std::optional<Literal>> matches;  // By signal of the donor.
  std::vector<Patch> patches;
};

// Both have the same ports and locked gates, and at most 64 groups.
Difference FindDifference(const GroupedCircuit& own, const GroupedCircuit& donor,
                          const WordRows& words);

}  // namespace tscgrid
