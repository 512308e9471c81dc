#include "check/machine.h"

#include <algorithm>
#include <optional>
#include <set>
#include <unordered_map>

#include "check/circuits.h"

namespace tscgrid::check {
namespace {

constexpr int kFollowsClock = -1;
constexpr int kUnderWay = -2;

// Back through buffers and inverters: a net, and its value when `net` is at `level`.
std::pair<std::string, bool> Trace(const Network& network, std::string net, bool level) {
  for (size_t steps = 0; steps <= network.nodes.size(); ++steps) {
    const auto node = network.nodes.find(net);
    if (node == network.nodes.end() || node->second.pins.size() != 1) break;
    const uint64_t values = node->second.table.Evaluate({0b10}) & 3;
    if (values != 0b01 && values != 0b10) break;
    level ^= values == 0b01;
    net = node->second.pins[0];
  }
  return {net, level};
}

class MachineBuilder {
 public:
  MachineBuilder(const Network& network, const std::vector<std::string>& inputs, Machine& machine)
      : network_(network), machine_(machine) {
    for (const std::string& port : network.inputs) places_[port] = kFollowsClock;
    for (const std::string& port : inputs) places_[port] = Add({port});
  }

  void Build(const std::vector<std::string>& states) {
    if (std::set(states.begin(), states.end()).size() != network_.flip_flops.size() ||
        !std::ranges::all_of(
            states, [&](const std::string& name) { return network_.flip_flops.contains(name); }) ||
        states.size() != network_.flip_flops.size())
      throw Rejection("the certificate must list each flip-flop once");
    for (const std::string& state : states) Add({state});
    for (int bit = 0; bit < machine_.bits; ++bit) {
      const FlipFlop& own = network_.flip_flops.at(states[bit]);
      machine_.initial.push_back(own.initial.value_or(false) ? kAll : 0);
      machine_.has_initial_values = machine_.has_initial_values || own.initial;
      const int forced = Forced("f:" + std::to_string(bit), own, machine_.inputs + bit);
      machine_.state_buffers.push_back(places_[states[bit]] =
                                           Add({"n:" + states[bit], {forced}, {{"1"}}, true}));
      AddFaults(states[bit], machine_.state_buffers.back(), 0);
    }
    for (const std::string& output : network_.outputs)
      machine_.ends.push_back(
          Add({"o:" + std::to_string(machine_.ends.size()), {Logic(output)}, {{"1"}}}));
    for (int bit = 0; bit < machine_.bits; ++bit) {
      const FlipFlop& own = network_.flip_flops.at(states[bit]);
      const int data = Add({"d:" + std::to_string(bit), {Logic(own.data)}, {{"1"}}, true});
      AddFaults(states[bit], data, 0);
      machine_.ends.push_back(Forced("x:" + std::to_string(bit), own, data));
    }
    // What is left either only carries a reset or the clock, or leads nowhere and is a gate.
    const size_t logic = machine_.nets.size();
    for (const auto& [state, own] : network_.flip_flops) {
      for (const FlipFlop::Control& control : own.controls) Place(control.net);
    }
    for (size_t net = logic; net < machine_.nets.size(); ++net) machine_.nets[net].is_gate = false;
    for (const auto& [name, node] : network_.nodes) Place(name);
    for (const auto& [name, node] : network_.nodes) {
      const int net = places_.at(name);
      if (net >= 0 && machine_.nets[net].is_gate)
        AddFaults(name, net, static_cast<int>(node.pins.size()));
    }
  }

 private:
  int Add(Machine::Node node) {
    machine_.nets.push_back(std::move(node));
    return static_cast<int>(machine_.nets.size()) - 1;
  }

  void AddFaults(const std::string& name, int net, int pins) {
    for (int k = 0; k < 2 * pins + 2; ++k)
      machine_.faults[name].push_back({net, k / 2 - 1, k % 2 == 1});
  }

  // It passes `net` on, unless the flip-flop's reset is held.
  int Forced(const std::string& name, const FlipFlop& own, int net) {
    std::optional<Machine::Node> node;
    for (const FlipFlop::Control& control : own.controls) {
      const auto [source, level] = Trace(network_, control.net, control.level);
      const auto constant = network_.nodes.find(source);
      if (constant != network_.nodes.end() && constant->second.pins.empty() && source != "$undef" &&
          (constant->second.table.Evaluate({}) != 0) != level)
        continue;
      const auto port = places_.find(source);
      if (node || port == places_.end() || port->second < 0 || port->second >= machine_.inputs)
        throw Rejection("a flip-flop may have one asynchronous reset, which must be an input port");
      machine_.resets.emplace(port->second, level);
      node = {name,
              {net, port->second},
              {{{control.value ? '0' : '1', level ? '0' : '1'}}, !control.value}};
    }
    return Add(node.value_or(Machine::Node{name, {net}, {{"1"}}}));
  }

  int Logic(const std::string& net) {
    if (Place(net) < 0) throw Rejection("'" + net + "' depends on the clock");
    return places_.at(net);
  }

  int Place(const std::string& root) {
    std::vector<std::string> path;
    if (!places_.contains(root)) path.push_back(root);
    while (!path.empty()) {
      const std::string name = path.back();
      const auto found = network_.nodes.find(name);
      if (found == network_.nodes.end()) throw Rejection("'" + name + "' has no driver");
      const Definition& node = found->second;
      places_[name] = kUnderWay;
      std::vector<int> pins;
      for (const std::string& pin : node.pins) {
        if (pin == "$undef") throw Rejection("a netlist uses $undef, which could be anything");
        if (!places_.contains(pin)) break;
        if (pins.emplace_back(places_.at(pin)) == kUnderWay)
          throw Rejection("a loop runs through '" + pin + "'");
      }
      if (pins.size() < node.pins.size()) {
        path.push_back(node.pins[pins.size()]);
        continue;
      }
      const bool is_wire = IsPlainBuffer(node) && std::ranges::count(network_.outputs, name) > 0;
      places_[name] = std::ranges::count(pins, kFollowsClock) > 0
                          ? kFollowsClock
                          : Add({"n:" + name, pins, node.table, !pins.empty() && !is_wire});
      path.pop_back();
    }
    return places_.at(root);
  }

  const Network& network_;
  Machine& machine_;
  std::unordered_map<std::string, int> places_;
};

}  // namespace

Machine::Machine(const Network& network, const std::vector<std::string>& inputs,
                 const std::vector<std::string>& states)
    : inputs(static_cast<int>(inputs.size())),
      bits(static_cast<int>(states.size())),
      outputs(static_cast<int>(network.outputs.size())) {
  MachineBuilder(network, inputs, *this).Build(states);
}

Lanes Machine::Run(const Lanes& words, const Lanes& state, const std::vector<Fault>& faults) const {
  Lanes values = words, pins;
  values.reserve(nets.size());
  values.insert(values.end(), state.begin(), state.end());
  for (auto first = faults.begin(), last = first; values.size() < nets.size(); first = last) {
    const Node& node = nets[values.size()];
    while (last != faults.end() && last->net == std::ssize(values)) ++last;
    const auto stick = [&](int pin, uint64_t value) {
      for (auto fault = first; fault != last; ++fault) {
        if (fault->pin == pin)
          value = fault->stuck_at ? value | fault->lanes : value & ~fault->lanes;
      }
      return value;
    };
    pins.clear();
    for (const int pin : node.pins)
      pins.push_back(stick(static_cast<int>(pins.size()), values[pin]));
    values.push_back(stick(-1, node.table.Evaluate(pins)));
  }
  Lanes response;
  for (const int end : ends) response.push_back(values[end]);
  return response;
}

std::pair<std::string, bool> ClockOf(const Network& network) {
  std::set<std::pair<std::string, bool>> clocks;
  for (const auto& [state, own] : network.flip_flops)
    clocks.insert(Trace(network, own.clock, own.rising));
  if (clocks.size() != 1 || (!clocks.begin()->first.empty() &&
                             std::ranges::count(network.inputs, clocks.begin()->first) == 0))
    throw Rejection("all flip-flops must take one edge of one input port");
  return *clocks.begin();
}

}  // namespace tscgrid::check
