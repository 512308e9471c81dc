// A plain circuit, as something to cut into regions.
#pragma once

#include <vector>

#include "common/base/random.h"
#include "common/circuit/circuit.h"

namespace tscgrid {

// Some gates, with the signals that enter them and those that are needed outside. Each list rises.
struct Region {
  static constexpr int kMostInputs = 10;
  static constexpr int kMostGates = 48;

  std::vector<Signal> gates;
  std::vector<Signal> inputs;
  std::vector<Signal> outputs;
};

class Fabric {
 public:
  // No gate of `plain` reads the constant.
  explicit Fabric(Circuit plain);

  const Circuit& plain() const { return plain_; }
  const std::vector<Signal>& ReadersOf(Signal signal) const { return readers_[signal]; }
  std::vector<Signal> AllGates() const;

  Region RegionOf(std::vector<Signal> gates) const;

  // The region as a circuit of its own. It is all locked if the plain circuit is.
  Circuit Extract(const Region& region) const;

  // Cuts the gates into regions of at most that many inputs, with few outputs for their size. No
  // region reads a later one. It costs in proportion to the number of gates given.
  std::vector<Region> Cut(const std::vector<Signal>& gates, int most_inputs, Random& random) const;

 private:
  class Cutter;

  Circuit plain_;
  std::vector<std::vector<Signal>> readers_;  // Once for each pin.
  std::vector<bool> is_output_;
};

}  // namespace tscgrid
