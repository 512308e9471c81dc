#include "common/proof/sat/graph.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace tscgrid::sat {

Edge Graph::NewVariable() {
  vertices_.emplace_back();
  return variables_.emplace_back(2 * (size() - 1));
}

Edge Graph::Share(Edge a, Edge b, bool is_xor) {
  const uint64_t key =
      static_cast<uint64_t>(a) << 32 | static_cast<uint64_t>(b) << 1 | (is_xor ? 1 : 0);
  const auto [entry, is_new] = known_.emplace(key, 2 * size());
  if (is_new) vertices_.push_back({a, b, is_xor});
  return entry->second;
}

Edge Graph::And(Edge a, Edge b) {
  if (a > b) std::swap(a, b);
  if (a == kNever || a == Not(b)) return kNever;
  return a == kAlways || a == b ? b : Share(a, b, false);
}

Edge Graph::Xor(Edge a, Edge b) {
  const int invert = (a ^ b) & 1;
  const Edge low = std::min(a, b) & ~1;
  const Edge high = std::max(a, b) & ~1;
  return (low == high ? kNever : low == kNever ? high : Share(low, high, true)) ^ invert;
}

Edge Graph::OfCover(const Cover& cover, std::span<const Edge> pins) {
  if (pins.size() == 2) {
    // However it is written, a gate of two inputs becomes one vertex.
    unsigned table = 0;
    for (const std::string& cube : cover.cubes) {
      table |= (cube[0] == '-'   ? 15
                : cube[0] == '1' ? 10
                                 : 5) &
               (cube[1] == '-'   ? 15
                : cube[1] == '1' ? 12
                                 : 3);
    }
    if (!cover.value) table ^= 15;
    if (table == 6 || table == 9) return Xor(pins[0], pins[1]) ^ (table == 9 ? 1 : 0);
    if (const int ones = std::popcount(table); ones % 2 == 1) {
      const int odd = std::countr_zero(ones == 1 ? table : ~table);
      return And(pins[0] ^ (~odd & 1), pins[1] ^ (~odd >> 1 & 1)) ^ (ones == 3 ? 1 : 0);
    }
  }
  Edge sum = kNever;
  for (const std::string& cube : cover.cubes) {
    Edge product = kAlways;
    for (size_t pin = 0; pin < cube.size(); ++pin) {
      if (cube[pin] != '-') product = And(product, cube[pin] == '1' ? pins[pin] : Not(pins[pin]));
    }
    sum = Or(sum, product);
  }
  return cover.value ? sum : Not(sum);
}

Edge Graph::OfNode(const Node& node, const std::vector<Edge>& nets) {
  std::vector<Edge> pins;
  for (const Net fanin : node.fanins) pins.push_back(nets[fanin]);
  return OfCover(node.cover, pins);
}

std::vector<int> Graph::ConeOf(std::span<const Edge> edges) const {
  std::vector<bool> seen(size());
  int top = 0;
  for (const Edge edge : edges) {
    seen[edge / 2] = true;
    top = std::max(top, edge / 2);
  }
  std::vector<int> cone;
  for (int vertex = top; vertex > 0; --vertex) {
    if (!seen[vertex]) continue;
    cone.push_back(vertex);
    seen[vertices_[vertex].a / 2] = seen[vertices_[vertex].b / 2] = true;
  }
  std::reverse(cone.begin(), cone.end());
  return cone;
}

void Graph::Simulate(std::span<const int> cone, std::vector<Bits>& values) const {
  for (const int index : cone) {
    const Vertex& vertex = vertices_[index];
    if (!vertex.is_variable()) values[index] = vertex.Apply(values);
  }
}

}  // namespace tscgrid::sat
