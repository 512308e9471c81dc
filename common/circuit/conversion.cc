#include "common/circuit/conversion.h"

#include <array>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

constexpr Net kNoNet = -1;

Cover CoverOf(const Gate& gate) {
  if (!gate.has_two_inputs()) return {{gate.function == kBuffer ? "1" : "0"}};
  Cover cover;
  for (int pattern = 0; pattern < 4; ++pattern) {
    if (ValueAt(gate.function, pattern)) cover.cubes.push_back(FormatWord(pattern, 2));
  }
  return cover;
}

class NetlistMaker {
 public:
  NetlistMaker(const Circuit& circuit, const Netlist& given)
      : circuit_(circuit),
        given_(given),
        names_(circuit.signal_count()),
        nets_(circuit.signal_count(), kNoNet) {
    for (Net net = 0; net < given.net_count(); ++net) taken_.insert(given.NameOf(net));
    for (int j = 0; j < given.output_count(); ++j) {
      ports_.push_back({given.NameOf(given.outputs[j]), circuit.outputs[j]});
    }
    for (size_t i = 0; i < circuit.checks.size(); ++i) {
      const Literal rail(circuit.checks[i], i == 1 && !circuit.parity);
      ports_.push_back({FreshName(absl::StrCat("rail", i)), rail});
    }
  }

  Netlist Make() {
    netlist_ = {.name = given_.name, .inputs = given_.inputs};
    for (int i = 0; i < circuit_.inputs; ++i) {
      names_[kFirstInput + i] = given_.inputs[i];
      nets_[kFirstInput + i] = i;
    }
    NameGates();
    for (const Signal signal : circuit_.order) AddGate(signal);
    for (int signal = circuit_.first_gate(); signal < circuit_.signal_count(); ++signal) {
      if (nets_[signal] == kNoNet) AddGate(signal);
    }
    for (const Port& port : ports_) netlist_.outputs.push_back(Connect(port));
    return std::move(netlist_);
  }

 private:
  struct Port {
    std::string name;
    Literal driver;
  };

  void AddGate(Signal signal) {
    const Gate& gate = circuit_.GateOf(signal);
    std::vector<Net> fanins = {NetOf(gate.a)};
    if (gate.has_two_inputs()) fanins.push_back(NetOf(gate.b));
    nets_[signal] = netlist_.Add({names_[signal], std::move(fanins), CoverOf(gate)});
  }

  std::string FreshName(std::string name) {
    while (!taken_.insert(name).second) name += '_';
    return name;
  }

  void NameGates() {
    const std::vector<bool> is_gate = GateNets(given_);
    int signal = circuit_.first_gate();
    for (Net net = 0; net < given_.net_count() && signal < circuit_.first_free_gate(); ++net) {
      if (is_gate[net]) names_[signal++] = given_.NameOf(net);
    }
    for (const Port& port : ports_) {
      const Signal driver = port.driver.signal();
      // A buffer under a port's name would read back as a wire, and an input keeps its name.
      if (driver >= circuit_.first_free_gate() && names_[driver].empty() &&
          !port.driver.inverted() && circuit_.GateOf(driver).function != kBuffer &&
          !IsInputName(port.name)) {
        names_[driver] = port.name;
      }
    }
    for (signal = circuit_.first_gate(); signal < circuit_.signal_count(); ++signal) {
      if (names_[signal].empty()) {
        names_[signal] = FreshName(absl::StrCat("g", signal - circuit_.first_gate()));
      }
    }
  }

  bool IsInputName(const std::string& name) const {
    return std::find(given_.inputs.begin(), given_.inputs.end(), name) != given_.inputs.end();
  }

  Net NetOf(Signal signal) {
    if (nets_[signal] == kNoNet) nets_[signal] = netlist_.Add({FreshName("zero"), {}, {}});
    return nets_[signal];
  }

  Net Connect(const Port& port) {
    // An output that bears an input's name, or a locked gate's, is that very net.
    for (int signal = kFirstInput; signal < circuit_.first_free_gate(); ++signal) {
      if (names_[signal] == port.name) return nets_[signal];
    }
    const Signal driver = port.driver.signal();
    if (names_[driver] == port.name) return nets_[driver];
    if (driver == kZero) {
      return netlist_.Add({port.name, {}, port.driver.inverted() ? Cover{{""}} : Cover{}});
    }
    return netlist_.Add({port.name, {nets_[driver]}, {{port.driver.inverted() ? "0" : "1"}}});
  }

  const Circuit& circuit_;
  const Netlist& given_;
  std::vector<Port> ports_;
  absl::flat_hash_set<std::string> taken_;
  std::vector<std::string> names_;  // By signal.
  std::vector<Net> nets_;           // By signal.
  Netlist netlist_;
};

}  // namespace

absl::StatusOr<Circuit> ToLockedCircuit(const Netlist& netlist) {
  if (netlist.net_count() > kMaxGates)
    return BadInput("the netlist is over the limit of ", kMaxGates, " nets");
  Circuit circuit{.inputs = netlist.input_count()};
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<Literal> literals;
  literals.reserve(netlist.net_count());
  for (int i = 0; i < circuit.inputs; ++i) literals.emplace_back(kFirstInput + i);
  for (const Node& node : netlist.nodes) {
    if (node.fanins.size() > 2) {
      return BadInput("gate '", node.name, "' has ", node.fanins.size(),
                      " inputs, and a locked netlist may only have gates of one or two");
    }
    auto function = static_cast<Function>(LocalFunction(node).chunks()[0]);
    if (!is_gate[literals.size()]) {
      literals.push_back(node.fanins.empty() ? Literal(kZero, function != 0)
                                             : literals[node.fanins[0]]);
      continue;
    }
    if (node.fanins.size() == 1) function |= function << 2;
    if (!ReadsA(function) || (node.fanins.size() == 2 && !ReadsB(function))) {
      return BadInput("gate '", node.name, "' ignores one of its inputs");
    }
    literals.push_back(circuit.Add(
        Gate::Of(function, literals[node.fanins.front()], literals[node.fanins.back()])));
  }
  for (const Net net : netlist.outputs) circuit.outputs.push_back(literals[net]);
  circuit.locked = circuit.gate_count();
  return circuit;
}

Netlist ToNetlist(const Circuit& circuit, const Specification& specification) {
  return NetlistMaker(circuit, specification.function).Make();
}

}  // namespace tscgrid
