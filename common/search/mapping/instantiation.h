// From a cover to the instances of its cells.
#pragma once

#include <vector>

#include "common/search/mapping/mapped_circuit.h"
#include "common/search/mapping/tree_cover.h"

namespace tscgrid {

// It keeps its memory from one call to the next.
class Instantiation {
 public:
  // `cover` outlives it, and has the locked gates of `circuit`.
  Instantiation(const TreeCover& cover, const Circuit& circuit);

  // Locked gates come first, in their order.
  const MappedCircuit& Run(std::span<const Literal> outputs);

  // The rest are of the last run.
  const MappedCircuit& circuit() const { return mapped_; }
  int NetOf(Signal root) const { return nets_[root].own; }
  // The gate whose flip a fault on that instance amounts to.
  Signal OriginOf(int instance) const { return origins_[instance]; }

 private:
  static constexpr int kUnmade = -1;

  struct RootNets {
    int own = kUnmade;
    int opposite = kUnmade;  // If it has a shared inverter.
  };
  struct LockedGate {
    Signal signal;
    int cell;
    std::vector<Signal> pins;
  };

  int Add(Signal origin, int cell, std::span<const int> pins);
  int AddInverter(Signal origin, int net, int rank);
  int AddMatch(Literal literal);
  int Provide(Literal literal, Signal reader);

  const TreeCover& cover_;
  std::vector<LockedGate> locked_;
  MappedCircuit mapped_;
  std::vector<RootNets> nets_;
  std::vector<Signal> origins_;
};

}  // namespace tscgrid
