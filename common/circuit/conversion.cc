#include "common/circuit/conversion.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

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
    for (int signal = circuit_.first_gate(); signal < circuit_.signal_count(); ++signal) {
      if (circuit_.RoleOf(signal) == LockRole::kPin)
        pins_.push_back(NetOf(circuit_.GateOf(signal).a));
      if (!circuit_.IsHidden(signal)) pins_.empty() ? AddGate(signal) : AddWideGate(signal);
    }
    for (int signal = kFirstInput; signal < circuit_.first_free_gate(); ++signal) {
      if (!circuit_.IsHidden(signal)) kept_nets_[names_[signal]] = nets_[signal];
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

  // Both constants are signal 0 to a pin, so the given netlist says which it reads.
  void AddWideGate(Signal signal) {
    const Node& given = given_.NodeOf(given_nets_.at(signal));
    for (size_t pin = 0; pin < pins_.size(); ++pin) {
      if (pins_[pin] == nets_[kZero] && IsOne(given.fanins[pin]))
        pins_[pin] = netlist_.Add({FreshName("one"), {}, {{""}}});
    }
    nets_[signal] = netlist_.Add({given.name, std::exchange(pins_, {}), given.cover});
  }

  // For a net that is a constant, or a wire from one.
  bool IsOne(Net net) const {
    while (!given_.NodeOf(net).fanins.empty()) net = given_.NodeOf(net).fanins[0];
    return LocalFunction(given_.NodeOf(net)).Any();
  }

  std::string FreshName(std::string name) {
    while (!taken_.insert(name).second) name += '_';
    return name;
  }

  void NameGates() {
    const std::vector<bool> is_gate = GateNets(given_);
    int signal = circuit_.first_gate();
    for (Net net = 0; net < given_.net_count() && signal < circuit_.first_free_gate(); ++net) {
      if (!is_gate[net]) continue;
      while (circuit_.IsHidden(signal)) ++signal;
      given_nets_[signal] = net;
      names_[signal++] = given_.NameOf(net);
    }
    const absl::flat_hash_set<std::string> input_names(given_.inputs.begin(), given_.inputs.end());
    for (const Port& port : ports_) {
      const Signal driver = port.driver.signal();
      // A buffer under a port's name would read back as a wire, and an input keeps its name.
      if (driver >= circuit_.first_free_gate() && names_[driver].empty() &&
          !port.driver.inverted() && circuit_.GateOf(driver).function != kBuffer &&
          !input_names.contains(port.name)) {
        names_[driver] = port.name;
      }
    }
    for (signal = circuit_.first_gate(); signal < circuit_.signal_count(); ++signal) {
      if (names_[signal].empty() && !circuit_.IsHidden(signal)) {
        names_[signal] = FreshName(absl::StrCat("g", signal - circuit_.first_gate()));
      }
    }
  }

  Net NetOf(Signal signal) {
    if (nets_[signal] == kNoNet) nets_[signal] = netlist_.Add({FreshName("zero"), {}, {}});
    return nets_[signal];
  }

  Net Connect(const Port& port) {
    // An output that bears an input's name, or a locked gate's, is that very net.
    if (const auto kept = kept_nets_.find(port.name); kept != kept_nets_.end()) return kept->second;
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
  std::vector<std::string> names_;                   // By signal.
  std::vector<Net> nets_;                            // By signal.
  absl::flat_hash_map<Signal, Net> given_nets_;      // Of the locked gates.
  absl::flat_hash_map<std::string, Net> kept_nets_;  // Of those and the inputs, by name.
  std::vector<Net> pins_;                            // Of a wide gate that is under way.
  Netlist netlist_;
};

// The node as a sum of products over a buffer for each pin.
Literal AddWideGate(const Node& node, const std::vector<Literal>& literals, Circuit& circuit) {
  circuit.roles.resize(circuit.gates.size(), LockRole::kLocked);
  const auto add = [&](LockRole role, Function f, Literal a, Literal b) {
    circuit.roles.push_back(role);
    return circuit.Add(Gate::Of(f, a, b));
  };
  std::vector<Literal> pins;
  for (const Net fanin : node.fanins)
    pins.push_back(add(LockRole::kPin, kBuffer, literals[fanin], literals[fanin]));
  const Literal one = ~Literal(kZero);
  const auto both = [&](Literal a, Literal b) {
    return a == one ? b : add(LockRole::kInterior, kAnd, a, b);
  };
  // A parity has exponentially many products.
  constexpr size_t kMostTabulated = 16;
  std::optional<bool> parity;
  if (pins.size() <= kMostTabulated && node.cover.cubes.size() == size_t{1} << (pins.size() - 1)) {
    TruthTable rest = LocalFunction(node);
    for (int pin = 0; pin < rest.inputs(); ++pin) rest ^= TruthTable::Input(rest.inputs(), pin);
    if (!rest.Any() || !(~rest).Any()) parity = rest.Any();
  }
  Literal value = parity ? pins[0] ^ *parity : one;
  for (size_t pin = 1; parity && pin < pins.size(); ++pin)
    value = add(LockRole::kInterior, kXor, value, pins[pin]);
  for (size_t k = 0; !parity && k < node.cover.cubes.size(); ++k) {
    Literal product = one;
    for (size_t pin = 0; pin < pins.size(); ++pin) {
      if (const char wanted = node.cover.cubes[k][pin]; wanted != '-')
        product = both(product, pins[pin] ^ (wanted == '0'));
    }
    value = both(value, ~product);
  }
  value = value ^ (!parity && node.cover.value);
  return add(LockRole::kLocked, kBuffer, value, value);
}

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
      literals.push_back(AddWideGate(node, literals, circuit));
      if (circuit.gate_count() > kMaxGates)
        return BadInput("as gates of two inputs the netlist is over the limit of ", kMaxGates);
      continue;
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
  if (!circuit.roles.empty()) circuit.roles.resize(circuit.locked, LockRole::kLocked);
  return circuit;
}

absl::StatusOr<Circuit> ToLockedCircuit(const Specification& specification) {
  ASSIGN_OR_RETURN(Circuit circuit, ToLockedCircuit(specification.function));
  Signal signal = circuit.first_gate();
  for (const Node& node : specification.function.nodes) {
    if (node.cell == nullptr || node.fanins.empty()) continue;
    while (circuit.IsHidden(signal)) ++signal;
    circuit.gates[signal++ - circuit.first_gate()].binding =
        Binding::OfCell(specification.library->IndexOf(node.cell->name));
  }
  return circuit;
}

bool KeepsLocked(const Circuit& circuit, const Circuit& locked) {
  const auto is_hidden = [&](Signal signal) { return locked.IsHidden(signal); };
  return circuit.outputs == locked.outputs && circuit.gate_count() >= locked.gate_count() &&
         std::equal(locked.gates.begin(), locked.gates.end(), circuit.gates.begin()) &&
         std::ranges::none_of(circuit.checks, is_hidden) &&
         std::none_of(circuit.gates.begin() + locked.gate_count(), circuit.gates.end(),
                      [&](const Gate& gate) { return is_hidden(gate.a) || is_hidden(gate.b); });
}

Specification SpecificationOf(const Circuit& plain) {
  Specification ports{.function = {.name = "circuit"}};
  for (int i = 0; i < plain.inputs; ++i) ports.function.inputs.push_back(absl::StrCat("i", i));
  for (size_t j = 0; j < plain.outputs.size(); ++j)
    ports.function.outputs.push_back(ports.function.Add({absl::StrCat("o", j)}));
  return {.function = ToNetlist(plain, ports)};
}

Netlist ToNetlist(const Circuit& circuit, const Specification& specification) {
  return NetlistMaker(circuit, specification.function).Make();
}

}  // namespace tscgrid
