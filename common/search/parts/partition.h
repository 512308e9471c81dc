// Takes a circuit apart where outputs share no input. Each part is then a problem of its own, and
// parts that compute the same function are one problem.
#pragma once

#include <optional>
#include <vector>

#include "common/circuit/grouped_circuit.h"

namespace tscgrid {

struct IndependentPart {
  // Where one copy of the part sits among the whole circuit's ports.
  struct Instance {
    std::vector<int> inputs;
    std::vector<int> outputs;
  };

  Circuit circuit;
  std::vector<Instance> instances;
};

// The parts of a tidy, unlocked circuit, the largest first. Outputs that are wires or constants are
// in none. If there are very many, the last is all the rest.
std::vector<IndependentPart> Partition(const Circuit& plain);

// What of `whole` reads nothing but the instance's inputs, with the instance's outputs and that
// share of each group. Nothing if one of those outputs reads more. The groups' parities are left
// open.
std::optional<GroupedCircuit> ExtractInstance(const GroupedCircuit& whole,
                                              const IndependentPart::Instance& instance);

// Adds a circuit for the instance to `whole`, and sets its outputs. Returns its checks there.
std::vector<Signal> AddInstance(const Circuit& circuit, const IndependentPart::Instance& instance,
                                Circuit& whole);

}  // namespace tscgrid
