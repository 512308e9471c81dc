// A circuit as files hold it: named nets, and nodes of any width. The prover works on this form.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "common/circuit/truth_table.h"

namespace tscgrid {

// Indexes a netlist's inputs, then its nodes.
using Net = int;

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
  // The library cell that it is an instance of, if any. Its pins are in the cell's order.
  std::shared_ptr<const Cell> cell;

  bool operator==(const Node&) const = default;
};

// Net names are distinct, and a node reads only nets before its own. An output takes the name of
// its net.
struct Netlist {
  std::string name;
  std::vector<std::string> inputs;
  std::vector<Node> nodes;
  std::vector<Net> outputs;

  int input_count() const { return static_cast<int>(inputs.size()); }
  int output_count() const { return static_cast<int>(outputs.size()); }
  int net_count() const { return static_cast<int>(inputs.size() + nodes.size()); }
  const Node& NodeOf(Net net) const { return nodes[net - inputs.size()]; }
  const std::string& NameOf(Net net) const {
    return net < input_count() ? inputs[net] : NodeOf(net).name;
  }
  std::vector<std::string> OutputNames() const;
  Net Add(Node node) {
    nodes.push_back(std::move(node));
    return net_count() - 1;
  }

  bool operator==(const Netlist&) const = default;
};

// Says for each net whether a gate drives it. Every node is a gate, with its own faults, except
// two kinds that are only wiring: a constant, and a buffer that is no cell and gives a signal an
// output's name.
std::vector<bool> GateNets(const Netlist& netlist);

// Says for each net whether it leads to one of the first `outputs` outputs.
std::vector<bool> NetsDriving(const Netlist& netlist, int outputs);

// By net, the most gates on a path to it.
std::vector<int> Levels(const Netlist& netlist);

// The most gates on a path from an input to an output.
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
