#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/circuit/netlist.h"

namespace tscgrid::sat {

// A node of a graph, times two, plus one if it is inverted.
using Edge = int;
inline constexpr Edge kNever = 0;
inline constexpr Edge kAlways = 1;
constexpr Edge Not(Edge edge) { return edge ^ 1; }

// A formula as ANDs and XORs. Constants are folded and equal nodes are shared, so that twins, and
// the parts of a faulty copy that the fault does not reach, are one and the same.
class Graph {
 public:
  struct Vertex {
    Edge a = kNever;  // Both are kNever for a variable.
    Edge b = kNever;
    bool is_xor = false;
  };

  Edge NewVariable();
  Edge And(Edge a, Edge b);
  Edge Or(Edge a, Edge b) { return Not(And(Not(a), Not(b))); }
  Edge Xor(Edge a, Edge b);
  Edge OfCover(const Cover& cover, std::span<const Edge> pins);
  // `nets` has the edge of each net that the node reads.
  Edge OfNode(const Node& node, const std::vector<Edge>& nets);

  int size() const { return static_cast<int>(vertices_.size()); }
  const Vertex& operator[](int vertex) const { return vertices_[vertex]; }
  const std::vector<Edge>& variables() const { return variables_; }

  // Extends `values`, 64 cases by vertex, to every vertex. `inputs` has those of the variables.
  void Simulate(std::span<const uint64_t> inputs, std::vector<uint64_t>& values) const;

 private:
  Edge Share(Edge a, Edge b, bool is_xor);

  std::vector<Vertex> vertices_{1};
  std::vector<Edge> variables_;
  absl::flat_hash_map<uint64_t, Edge> known_;
};

inline uint64_t ValueOf(Edge edge, const std::vector<uint64_t>& values) {
  return edge % 2 == 0 ? values[edge / 2] : ~values[edge / 2];
}

}  // namespace tscgrid::sat
