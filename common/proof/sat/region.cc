#include "common/proof/sat/region.h"

#include <set>

namespace tscgrid::sat {

Region::Region(const Topology& topology, const NetSet& nodes) {
  std::vector<Edge> pins;
  for (const Net node : nodes) {
    pins.clear();
    for (const Net fanin : topology.Fanins(node)) pins.push_back(Value(fanin));
    values_[node] = graph_.OfCover(topology.netlist().NodeOf(node).cover, pins);
  }
}

Edge Region::Value(Net net) {
  if (whole_ != nullptr) return whole_->nets[net];
  const auto [entry, is_new] = values_.try_emplace(net);
  if (is_new) {
    entry->second = graph_.NewVariable();
    leaves_.push_back(net);
  }
  return entry->second;
}

Edge Region::Violation(const Equation& equation) {
  // Nets of one value cancel here, since a solver would be slow to see it in a long sum.
  Edge sum = equation.parity ? kAlways : kNever;
  std::set<int> vertices;
  for (const Net net : equation.nets) {
    const Edge value = Value(net);
    sum ^= value % 2;
    if (!vertices.insert(value / 2).second) vertices.erase(value / 2);
  }
  for (const int vertex : vertices) sum = graph_.Xor(sum, 2 * vertex);
  return sum;
}

}  // namespace tscgrid::sat
