// Linear equations over GF(2), in the values of nets.
#pragma once

#include <algorithm>
#include <iterator>
#include <string>
#include <vector>

#include "common/proof/sat/topology.h"

namespace tscgrid::sat {

// In rising order.
using NetSet = std::vector<Net>;

inline bool Contains(const NetSet& nets, Net net) { return std::ranges::binary_search(nets, net); }

inline NetSet Union(const NetSet& a, const NetSet& b) {
  NetSet both;
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

// Says that the XOR of the nets is `parity`.
struct Equation {
  NetSet nets;
  bool parity = false;

  void Add(const Equation& other) {
    NetSet sum;
    std::ranges::set_symmetric_difference(nets, other.nets, std::back_inserter(sum));
    *this = {std::move(sum), parity != other.parity};
  }

  // For a certificate.
  std::string Line(const Topology& topology) const {
    return (parity ? "sum 1" : "sum 0") + topology.Names(nets) + "\n";
  }
};

// That the rails differ.
inline Equation RailsDiffer(const Topology& topology) {
  Equation equation{.parity = true};
  for (const Net rail : topology.rails()) equation.Add({{rail}});
  return equation;
}

}  // namespace tscgrid::sat
