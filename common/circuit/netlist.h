// A circuit as files hold it: named nets, and nodes of any width. The prover works on this form.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/circuit/truth_table.h"

namespace tscgrid {

// Indexes a netlist's inputs, then its nodes.
using Net = int;
inline constexpr Net kNoNet = -1;

// A sum of products. A cube has one of '0', '1' and '-' per fan-in.
struct Cover {
  std::vector<std::string> cubes;
  bool value = true;  // What the node gives where a cube matches. Elsewhere it gives the opposite.

  bool operator==(const Cover&) const = default;
};

struct Cell;

struct Node {
  std::string name;
  std::vector<Net> fanins;
  Cover cover;
  // The library cell that it is an instance of, if any. Its pins are in the cell's order. With a
  // flip-flop's cell, it is logic inside that.
  std::shared_ptr<const Cell> cell;
  // It has no faults: it only carries a clock or an asynchronous reset, or is part of a proof.
  bool is_ideal = false;

  bool operator==(const Node&) const = default;
};

struct FlipFlop {
  // While `net` is at `level`, the flip-flop holds and shows `value`, with no need of a clock.
  struct Reset {
    Net net = 0;
    bool level = true;
    bool value = false;

    bool operator==(const Reset&) const = default;
  };

  Net data = 0;
  // This and a reset come from input ports, through nothing but buffers and inverters.
  Net clock = 0;
  bool falling = false;
  std::optional<Reset> reset;
  std::optional<bool> initial;  // At power-up, if that is known.
  std::shared_ptr<const Cell> cell;
  std::vector<Net> pins;  // Of that: its inputs and then its outputs, which may be kNoNet.

  bool operator==(const FlipFlop&) const = default;
};

// Net names are distinct, and a node reads only nets before its own. An output takes the name of
// its net.
struct Netlist {
  std::string name;
  std::vector<std::string> inputs;
  std::vector<Node> nodes;
  std::vector<Net> outputs;
  // The last inputs are their outputs, in order, and the others are the ports. All take one edge of
  // one clock.
  std::vector<FlipFlop> flip_flops;
  // The last port is a clock that the file did not have.
  bool has_implicit_clock = false;

  bool is_clocked() const { return !flip_flops.empty(); }
  int flip_flop_count() const { return static_cast<int>(flip_flops.size()); }
  int port_count() const { return input_count() - flip_flop_count(); }
  Net StateOf(int flip_flop) const { return port_count() + flip_flop; }
  bool IsState(Net net) const { return net >= port_count() && net < input_count(); }

  int input_count() const { return static_cast<int>(inputs.size()); }
  int output_count() const { return static_cast<int>(outputs.size()); }
  int net_count() const { return static_cast<int>(inputs.size() + nodes.size()); }
  const Node& NodeOf(Net net) const { return nodes[net - inputs.size()]; }
  const std::string& NameOf(Net net) const {
    return net < input_count() ? inputs[net] : NodeOf(net).name;
  }
  std::vector<std::string> PortNames() const {
    return {inputs.begin(), inputs.begin() + port_count()};
  }
  std::vector<std::string> OutputNames() const;
  Net Add(Node node) {
    nodes.push_back(std::move(node));
    return net_count() - 1;
  }

  bool operator==(const Netlist&) const = default;
};

// Says for each net whether a gate drives it. Every node is a gate, with its own faults, except
// an ideal one and two kinds that are only wiring: a constant, and a buffer that is no cell and
// gives a signal an output's name.
std::vector<bool> GateNets(const Netlist& netlist);

// Replaces each net that a node, an output or a flip-flop refers to by its entry in `moved`.
void RenumberNets(const std::vector<Net>& moved, Netlist& netlist);

// Takes out the nodes that are not `kept`, none of which anything else refers to.
void KeepNodes(const std::vector<bool>& kept, Netlist& netlist);

// Says for each net whether it is one of `ends`, or leads to one with no flip-flop between.
std::vector<bool> NetsFeeding(const Netlist& netlist, std::span<const Net> ends);

// The same for the first `outputs` outputs.
std::vector<bool> NetsDriving(const Netlist& netlist, int outputs);

// By net, the most gates on a path to it.
std::vector<int> Levels(const Netlist& netlist);

// The most gates on a path to an output or a flip-flop.
int Depth(const Netlist& netlist);

// Sets `result`, which has the operands' size and is none of them, to the cover's value.
void EvaluateCover(const Cover& cover, std::span<const TruthTable* const> operands,
                   TruthTable& result);

// The node's value as a function of its own pins, of which it has few.
TruthTable LocalFunction(const Node& node);

// The value of every net on every input word.
std::vector<TruthTable> EvaluateNets(const Netlist& netlist);

// The same on a list of words, which is not empty: bit k of a table is for word k. The list repeats
// to fill the table.
std::vector<TruthTable> EvaluateNets(const Netlist& netlist, const std::vector<InputWord>& words);

}  // namespace tscgrid
