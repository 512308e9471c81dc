#pragma once

#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/proof/sat/equation.h"
#include "common/proof/sat/graph.h"

namespace tscgrid::sat {

// A netlist as a formula over its inputs, with the words that are applied and the outputs that are
// specified on them.
struct Encoding {
  Graph graph;
  Edge applied = kAlways;
  std::vector<Edge> care;  // By output.
  std::vector<Edge> nets;
};

// The fault-free values of some nets, in a graph of their own. In a local region, each net that is
// read from outside is a free variable, so what holds there holds whatever the rest does.
class Region {
 public:
  Region(const Topology& topology, const NetSet& nodes);
  // All of the circuit. `whole` outlives the region.
  explicit Region(const Encoding& whole) : graph_(whole.graph), whole_(&whole) {}

  Graph& graph() { return graph_; }
  Edge applied() const { return whole_ != nullptr ? whole_->applied : kAlways; }
  Edge Care(size_t output) const { return whole_ != nullptr ? whole_->care[output] : kAlways; }

  Edge Value(Net net);
  // True where the equation does not hold.
  Edge Violation(const Equation& equation);

  // Of a local region: the net that each variable stands for.
  const std::vector<Net>& leaves() const { return leaves_; }

 private:
  Graph graph_;
  const Encoding* whole_ = nullptr;
  absl::flat_hash_map<Net, Edge> values_;
  std::vector<Net> leaves_;
};

}  // namespace tscgrid::sat
