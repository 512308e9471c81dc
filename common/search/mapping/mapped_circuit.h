// The compact, nameless form of a netlist of library cells.
#pragma once

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// Nets 0 and 1 are the constants. The inputs follow them, and then the instances.
struct MappedCircuit {
  static constexpr int kFirstInputNet = 2;

  int inputs = 0;
  std::vector<int> cells;  // By instance: a gate's place in the library.
  std::vector<int> first_pins = {0};
  std::vector<int> pins;     // Each reads a net before its instance's.
  std::vector<int> outputs;  // With the rails last, if it has any.

  int first_instance() const { return kFirstInputNet + inputs; }
  int instance_count() const { return static_cast<int>(cells.size()); }
  int net_count() const { return first_instance() + instance_count(); }
  std::span<const int> PinsOf(int instance) const {
    return {pins.data() + first_pins[instance], pins.data() + first_pins[instance + 1]};
  }

  // Returns its net.
  int Add(int cell, std::span<const int> nets) {
    cells.push_back(cell);
    for (const int net : nets) pins.push_back(net);
    first_pins.push_back(static_cast<int>(pins.size()));
    return net_count() - 1;
  }

  // The most instances on a path to an output.
  int Depth() const;
};

// With the specification's library and port names, and its gates' names if they are `locked`, and
// so come first. The instances keep their order.
Netlist ToNetlist(const MappedCircuit& circuit, const Specification& specification, bool locked);

// Fails, naming the gate, if one is no cell. Tie cells become constants.
absl::StatusOr<MappedCircuit> ToMappedCircuit(const Netlist& netlist, const Library& library);

}  // namespace tscgrid
