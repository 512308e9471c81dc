#pragma once

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Collects ports and nodes by name, in a file's order, and links them into a netlist. It enforces
// the limits, and reports errors at the line where the item was added.
class NetlistDraft {
 public:
  explicit NetlistDraft(const Lines& lines) : lines_(lines) {}

  absl::Status AddInput(const std::string& name);
  absl::Status AddOutput(const std::string& name);
  // The result is the node's cover, to be filled in before the next node is added.
  absl::StatusOr<Cover*> AddNode(const std::string& name, std::vector<std::string> fanins);

  bool Drives(const std::string& name) const { return drivers_.contains(name); }

  // Fails on an undriven net or a loop. Nodes keep their order where it is already topological.
  absl::StatusOr<Netlist> Link() &&;

 private:
  struct Item {
    std::string name;
    int line = 0;
    bool is_input = false;
    std::vector<std::string> fanins;
    Cover cover;
  };

  absl::Status AddDriver(Item item);
  absl::Status Place(int root, std::vector<Net>& nets, Netlist& netlist);

  const Lines& lines_;
  std::vector<Item> items_;  // Inputs and nodes.
  absl::flat_hash_map<std::string, int> drivers_;
  std::vector<Item> outputs_;
  int inputs_ = 0;
  int line_past_input_limit_ = 0;
};

// The refusal of a circuit with more than kMaxInputs inputs.
std::string TooManyInputs(int inputs);

}  // namespace tscgrid
