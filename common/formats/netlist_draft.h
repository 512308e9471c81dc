#pragma once

#include <deque>
#include <functional>
#include <optional>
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
  // Gives the name by which the user knows a net, or nothing for one that a tool made up.
  using Describer = std::function<std::string(const std::string& net)>;

  // `source` outlives it.
  NetlistDraft(const Places& source, Describer describe)
      : source_(source), describe_(std::move(describe)) {}

  absl::Status AddInput(const Port& port);
  absl::Status AddOutput(const Port& port);
  // A node or a wire.
  absl::Status Add(Part part);

  // What to say if something reads the net, should it have no driver.
  void ExplainUndriven(const std::string& name, const absl::Status& error) {
    undriven_.emplace(name, error);
  }

  bool Drives(const std::string& name) const { return drivers_.contains(name); }
  std::string UserNameOf(const std::string& name) const { return describe_(name); }

  // Makes a wire an input instead.
  void ReplaceByInput(const std::string& name);
  // Link then gives the net a place, even if it is a wire that no node reads.
  void Require(const Port& net) { required_.push_back(net); }

  // Fails on an undriven net or a loop. Nodes keep their order where it is already topological. A
  // wire becomes a buffer if it names an output, and otherwise vanishes.
  absl::StatusOr<Netlist> Link(int line);

  // These are for after Link, which is called once.
  std::optional<Net> NetOf(const std::string& name) const;
  // The line of a node, and its name for an error.
  std::pair<int, std::string> OriginOf(Net net) const;

 private:
  struct Item {
    std::string name;
    int line = 0;
    bool is_input = false;
    bool is_wire = false;
    std::vector<std::string> fanins;
    Cover cover;
    std::shared_ptr<const Cell> cell;
  };

  absl::Status AddDriver(Item item);
  absl::Status Place(int root, Netlist& netlist);
  std::string Called(const std::string& name) const;
  std::string RealName(const std::string& name);

  const Places& source_;
  Describer describe_;
  absl::flat_hash_map<std::string, absl::Status> undriven_;
  std::vector<Net> nets_;  // By item.
  std::deque<Item> items_;
  absl::flat_hash_map<std::string, int> drivers_;
  std::vector<Port> outputs_;
  std::vector<Port> required_;
  NamePool output_names_;
  NamePool made_up_;
  int inputs_ = 0;
  int line_past_input_limit_ = 0;
};

// The refusal of a circuit with more than kMaxInputs inputs.
std::string TooManyInputs(int inputs);

}  // namespace tscgrid
