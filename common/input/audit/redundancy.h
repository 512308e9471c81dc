// A search keeps only the function, so it undoes redundancy that was put there on purpose: a
// comparator of two copies is a constant, and three copies under a voter are one.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/formats/design.h"

namespace tscgrid {

struct Redundancy {
  const FlatSignal* signal;
  std::string warning;
};

// The first few signs of it: an output, a comparison or a difference that is constant though it is
// computed from inputs, and signals that are copies of each other.
std::vector<Redundancy> FindRedundancy(const Netlist& netlist, std::span<const FlatSignal> signals);

// The same for a netlist of which only the outputs are known by name.
std::vector<std::string> FindRedundantOutputs(const Netlist& netlist);

}  // namespace tscgrid
