#pragma once

#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"
#include "common/formats/design.h"

namespace tscgrid {

// Collects ports, nodes and wires by name, in a file's order, and links them into a netlist. It
// enforces the limits, and reports errors at the line of the item at fault.
//
// A name with a space in it cannot be a user's, and is made into a real one by Link.
class NetlistDraft {
 public:
  explicit NetlistDraft(std::string source) : source_(std::move(source)) {}

  absl::Status AddInput(const Port& port);
  absl::Status AddOutput(const Port& port);
  // A node or a wire.
  absl::Status Add(Part part);

  bool Drives(const std::string& name) const { return drivers_.contains(name); }

  // Fails on an undriven net or a loop. Nodes keep their order where it is already topological. A
  // wire becomes a buffer if it names an output, and otherwise vanishes.
  absl::StatusOr<Netlist> Link(int line) &&;

 private:
  struct Item {
    std::string name;
    int line = 0;
    bool is_input = false;
    bool is_wire = false;
    std::vector<std::string> fanins;
    Cover cover;
  };

  absl::Status AddDriver(Item item);
  absl::Status Place(int root, std::vector<Net>& nets, Netlist& netlist);
  std::string RealName(const std::string& name);

  std::string source_;
  std::deque<Item> items_;
  absl::flat_hash_map<std::string, int> drivers_;
  std::vector<Port> outputs_;
  NamePool output_names_;
  NamePool made_up_;
  int inputs_ = 0;
  int line_past_input_limit_ = 0;
};

// The refusal of a circuit with more than kMaxInputs inputs.
std::string TooManyInputs(int inputs);

}  // namespace tscgrid
