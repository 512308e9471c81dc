#include "common/search/mapping/mapped_circuit.h"

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

class CellNetlistMaker {
 public:
  CellNetlistMaker(const MappedCircuit& circuit, const Specification& specification)
      : circuit_(circuit),
        given_(specification.function),
        library_(*specification.library),
        ports_(given_.OutputNames()),
        names_(circuit.net_count()),
        nets_(circuit.net_count(), kUnmade),
        netlist_{.name = given_.name, .inputs = given_.inputs} {
    for (Net net = 0; net < given_.net_count(); ++net) taken_.insert(given_.NameOf(net));
    while (ports_.size() < circuit.outputs.size())
      ports_.push_back(FreshName(absl::StrCat("rail", ports_.size() - given_.outputs.size())));
    for (int i = 0; i < circuit.inputs; ++i) {
      Name(MappedCircuit::kFirstInputNet + i, given_.inputs[i]);
      nets_[MappedCircuit::kFirstInputNet + i] = i;
    }
  }

  void NameLockedGates() {
    const std::vector<bool> is_gate = GateNets(given_);
    int own = circuit_.first_instance();
    for (Net net = 0; net < given_.net_count() && own < circuit_.net_count(); ++net) {
      if (is_gate[net]) Name(own++, given_.NameOf(net));
    }
  }

  Netlist Make() && {
    for (size_t j = 0; j < ports_.size(); ++j) {
      const int driver = circuit_.outputs[j];
      if (driver >= circuit_.first_instance() && names_[driver].empty() &&
          !named_.contains(ports_[j]))
        Name(driver, ports_[j]);
    }
    for (int i = 0; i < circuit_.instance_count(); ++i) {
      const int net = circuit_.first_instance() + i;
      const std::shared_ptr<const Cell>& cell = library_.cells()[circuit_.cells[i]];
      Node node{names_[net].empty() ? FreshName(absl::StrCat("n", i)) : names_[net],
                {},
                cell->outputs[0].function,
                cell};
      for (const int pin : circuit_.PinsOf(i)) node.fanins.push_back(NetOf(pin));
      nets_[net] = netlist_.Add(std::move(node));
    }
    for (size_t j = 0; j < ports_.size(); ++j)
      netlist_.outputs.push_back(Connect(ports_[j], circuit_.outputs[j]));
    return std::move(netlist_);
  }

 private:
  static constexpr Net kUnmade = -1;

  void Name(int net, const std::string& name) {
    names_[net] = name;
    named_[name] = net;
  }

  std::string FreshName(std::string name) {
    while (!taken_.insert(name).second) name += '_';
    return name;
  }

  Net AddConstant(std::string name, int value) {
    return netlist_.Add({std::move(name), {}, value == 1 ? Cover{{""}} : Cover()});
  }

  Net NetOf(int net) {
    if (nets_[net] == kUnmade) nets_[net] = AddConstant(FreshName(net == 1 ? "one" : "zero"), net);
    return nets_[net];
  }

  // An output that bears an input's name, or a gate's, is that very net.
  Net Connect(const std::string& port, int driver) {
    if (const auto own = named_.find(port); own != named_.end()) return nets_[own->second];
    if (driver < MappedCircuit::kFirstInputNet) return AddConstant(port, driver);
    return netlist_.Add({port, {nets_[driver]}, {{"1"}}});
  }

  const MappedCircuit& circuit_;
  const Netlist& given_;
  const Library& library_;
  std::vector<std::string> ports_;
  absl::flat_hash_set<std::string> taken_;
  absl::flat_hash_map<std::string, int> named_;
  std::vector<std::string> names_;  // These two are by net of the circuit.
  std::vector<Net> nets_;
  Netlist netlist_;
};

}  // namespace

int MappedCircuit::Depth() const {
  std::vector<int> levels(net_count());
  for (int i = 0; i < instance_count(); ++i) {
    int& level = levels[first_instance() + i];
    for (const int pin : PinsOf(i)) level = std::max(level, levels[pin] + 1);
  }
  int depth = 0;
  for (const int output : outputs) depth = std::max(depth, levels[output]);
  return depth;
}

Netlist ToNetlist(const MappedCircuit& circuit, const Specification& specification, bool locked) {
  CellNetlistMaker maker(circuit, specification);
  if (locked) maker.NameLockedGates();
  return std::move(maker).Make();
}

absl::StatusOr<MappedCircuit> ToMappedCircuit(const Netlist& netlist, const Library& library) {
  MappedCircuit circuit{.inputs = netlist.input_count()};
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<int> nets(netlist.input_count());
  std::iota(nets.begin(), nets.end(), MappedCircuit::kFirstInputNet);
  for (const Node& node : netlist.nodes) {
    std::vector<int> pins;
    for (const Net fanin : node.fanins) pins.push_back(nets[fanin]);
    if (!is_gate[nets.size()]) {
      nets.push_back(!pins.empty() ? pins[0] : LocalFunction(node).Any() ? 1 : 0);
      continue;
    }
    const int cell = node.cell != nullptr ? library.IndexOf(node.cell->name) : -1;
    if (cell < 0) return BadInput("gate '", node.name, "' is no cell of the library");
    nets.push_back(circuit.Add(cell, pins));
  }
  for (const Net output : netlist.outputs) circuit.outputs.push_back(nets[output]);
  return circuit;
}

}  // namespace tscgrid
