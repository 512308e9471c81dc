#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/circuit/netlist.h"
#include "common/proof/sat/bits.h"

namespace tscgrid::sat {

// A node of a graph, times two, plus one if it is inverted.
using Edge = int;
inline constexpr Edge kNever = 0;
inline constexpr Edge kAlways = 1;
constexpr Edge Not(Edge edge) { return edge ^ 1; }

// As a certificate writes it: the vertex's number from 1, negative if it is inverted.
constexpr int LiteralOf(Edge edge) { return edge % 2 == 0 ? edge / 2 + 1 : -(edge / 2 + 1); }

// From the values of each vertex.
inline Bits ValueOf(Edge edge, const std::vector<Bits>& values) {
  return values[edge / 2].Inverted(edge % 2 == 1);
}

// A formula as ANDs and XORs. Constants are folded and equal nodes are shared, so that twins, and
// the parts of a faulty copy that the fault does not reach, are one and the same.
//
// tscgrid-check builds its own, and a proof fits only if both make their vertices in one order. So
// no call here may take two others as arguments, whose order C++ leaves open.
class Graph {
 public:
  struct Vertex {
    Edge a = kNever;  // Both are kNever for a variable.
    Edge b = kNever;
    bool is_xor = false;

    bool is_variable() const { return a == kNever; }
    Bits Apply(const std::vector<Bits>& values) const {
      return is_xor ? ValueOf(a, values) ^ ValueOf(b, values)
                    : ValueOf(a, values) & ValueOf(b, values);
    }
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

  // The vertices that the edges depend on, in rising order, less the constant.
  std::vector<int> ConeOf(std::span<const Edge> edges) const;

  // Sets the values of the cone's vertices but its variables, which the caller has set.
  void Simulate(std::span<const int> cone, std::vector<Bits>& values) const;

 private:
  Edge Share(Edge a, Edge b, bool is_xor);

  std::vector<Vertex> vertices_{1};
  std::vector<Edge> variables_;
  absl::flat_hash_map<uint64_t, Edge> known_;
};

}  // namespace tscgrid::sat
