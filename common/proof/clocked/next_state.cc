#include "common/proof/clocked/next_state.h"

namespace tscgrid::clocked {

NextState::NextState(const TransitionLogic& logic, std::span<const InputLevel> held,
                     const Relation& relation) {
  for (int i = 0; i < logic.inputs; ++i) inputs.push_back(graph.NewVariable());
  for (int bit = 0; bit < logic.bits; ++bit) state.push_back(graph.NewVariable());
  for (const auto& [input, level] : held) inputs[input] = level ? sat::kAlways : sat::kNever;
  for (size_t bit = 0; bit < relation.size(); ++bit) state[bit] = SumOf(relation[bit], state);
  std::vector<sat::Edge> nets = inputs;
  nets.insert(nets.end(), state.begin(), state.end());
  for (const Node& node : logic.netlist.nodes) nets.push_back(graph.OfNode(node, nets));
  for (int j = 0; j < logic.outputs; ++j) outputs.push_back(nets[logic.netlist.outputs[j]]);
  for (int bit = 0; bit < logic.bits; ++bit) next.push_back(nets[logic.NextOf(bit)]);
}

sat::Edge NextState::SumOf(const Sum& sum, std::span<const sat::Edge> bits) {
  sat::Edge value = sum.constant ? sat::kAlways : sat::kNever;
  for (const int term : sum.terms) value = graph.Xor(value, bits[term]);
  return value;
}

sat::Edge NextState::Holds(const Invariant& invariant, std::span<const sat::Edge> bits) {
  std::vector<sat::Edge> nodes = {sat::kNever, sat::kAlways};
  for (const auto& [bit, low, high] : invariant.choices) {
    const sat::Edge when_low = graph.And(sat::Not(bits[bit]), nodes[low]);
    const sat::Edge when_high = graph.And(bits[bit], nodes[high]);
    nodes.push_back(graph.Or(when_low, when_high));
  }
  sat::Edge all = sat::kAlways;
  for (const int root : invariant.roots) all = graph.And(all, nodes[root]);
  return all;
}

std::vector<int> NextState::SupportOf(std::span<const sat::Edge> edges) const {
  std::vector<int> bits;
  for (const int vertex : graph.ConeOf(edges)) {
    const int bit = vertex - 1 - static_cast<int>(inputs.size());
    if (bit >= 0 && bit < std::ssize(state)) bits.push_back(bit);
  }
  return bits;
}

}  // namespace tscgrid::clocked
