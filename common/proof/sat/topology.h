// A netlist as a graph: in an order that follows from its structure alone, and ready to simulate.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "common/circuit/netlist.h"
#include "common/proof/sat/words.h"

namespace tscgrid::sat {

// The same netlist with its nodes in depth-first order from the outputs, where every choice is made
// by hashes of the wiring. So neither names nor the order of a file bear on what the prover does.
// `original`, unless it is null, gets the former place of each net.
Netlist InCanonicalOrder(const Netlist& netlist, std::vector<Net>* original = nullptr);

class Topology {
 public:
  // The first `outputs` outputs are the function's. Any two more are the rails.
  Topology(const Netlist& given, int outputs);

  const Netlist& netlist() const { return netlist_; }
  Net size() const { return netlist_.net_count(); }
  Net first_node() const { return netlist_.input_count(); }
  std::span<const Net> outputs() const { return std::span(netlist_.outputs).first(outputs_); }
  std::span<const Net> rails() const { return std::span(netlist_.outputs).subspan(outputs_); }

  Net Original(Net net) const { return original_[net]; }
  bool IsGate(Net net) const { return is_gate_[net]; }
  bool IsOutput(Net net) const { return is_output_[net]; }
  bool DrivesOutput(Net net) const { return drives_output_[net]; }
  // None for an input.
  std::span<const Net> Fanins(Net net) const {
    return {fanins_.data() + first_fanin_[net], fanins_.data() + first_fanin_[net + 1]};
  }
  // In rising order, and once each.
  const std::vector<Net>& Readers(Net net) const { return readers_[net]; }

  // By net, whether it is one of `nets` or leads to one.
  std::vector<bool> Feeding(std::span<const Net> nets) const;

  // The gates, and the nets that they lead to through none above that level. In rising order.
  std::vector<Net> Downstream(std::span<const Net> gates, int top_level) const;
  int TopLevel(std::span<const Net> nets) const;

  // For a certificate: a space before each name.
  std::string Names(std::span<const Net> nets) const;

  // A node's value, from `pin_value` of each of its pins by number.
  template <class PinValue>
  Bits EvaluatePins(Net node, const PinValue& pin_value) const {
    if (const int terms = terms_[node]; terms >= 0) {
      const Bits a = pin_value(0);
      const Bits b = pin_value(static_cast<int>(Fanins(node).size()) - 1);
      const auto term = [terms](int bit) { return Bits::All((terms >> bit & 1) != 0); };
      return term(0) ^ (a & term(1)) ^ (b & (term(2) ^ (a & term(3))));
    }
    const Cover& cover = netlist_.NodeOf(node).cover;
    Bits sum;
    for (const std::string& cube : cover.cubes) {
      Bits product = Bits::All(true);
      for (int pin = 0; pin < static_cast<int>(cube.size()); ++pin) {
        if (cube[pin] != '-') product &= pin_value(pin).Inverted(cube[pin] == '0');
      }
      sum |= product;
    }
    return sum.Inverted(!cover.value);
  }

  // The same, from `value` of each net that it reads.
  template <class NetValue>
  Bits Evaluate(Net node, const NetValue& value) const {
    const std::span<const Net> fanins = Fanins(node);
    return EvaluatePins(node, [&](int pin) -> decltype(auto) { return value(fanins[pin]); });
  }

  // Of every net.
  std::vector<Bits> Simulate(const Batch& inputs) const;

 private:
  std::vector<Net> original_;
  const Netlist netlist_;
  const int outputs_;
  const std::vector<bool> is_gate_;
  const std::vector<bool> drives_output_;
  std::vector<bool> is_output_;
  std::vector<Net> fanins_;
  std::vector<int> first_fanin_;
  std::vector<std::vector<Net>> readers_;
  std::vector<int> levels_;  // By net, counting every node.
  // For a node of one or two pins, which of 1, a, b and ab it is the XOR of. Otherwise -1.
  std::vector<int> terms_;
};

}  // namespace tscgrid::sat
