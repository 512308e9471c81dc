// Formulas, as graphs of ANDs and XORs.
//
// A proof names vertices by number, so the order in which they are made is part of the format. It
// bears only on whether a proof fits, never on what a formula means.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <unordered_map>
#include <vector>

#include "check/blif.h"

namespace tscgrid::check {

// A vertex's number, negative for its complement, as in DIMACS.
using Literal = int;
inline constexpr Literal kFalse = 1;
inline constexpr Literal kTrue = -1;

// Says that its literals are never all true at once.
using Claim = std::vector<Literal>;

class Formula {
 public:
  struct Vertex {
    Literal a = 0;  // Both are 0 for a variable, and for the constant.
    Literal b = 0;
    bool is_xor = false;
  };

  Literal Variable();
  Literal And(Literal a, Literal b);
  Literal Or(Literal a, Literal b) { return -And(-a, -b); }
  Literal Xor(Literal a, Literal b);
  Literal Apply(const Table& table, const std::vector<Literal>& pins);

  int last() const { return static_cast<int>(vertices_.size()) - 1; }
  const Vertex& operator[](int vertex) const { return vertices_[vertex]; }

  // Adds to `cone` the vertices that the literal depends on and `seen` lacks, each after its own.
  void Collect(Literal root, std::vector<bool>& seen, std::vector<int>& cone) const;

  // The clauses that tie a vertex to its operands.
  std::vector<std::vector<Literal>> ClausesOf(int vertex) const;

  // Sets 64 values of each vertex of `cone` but the variables, which the caller has set.
  void Simulate(const std::vector<int>& cone, std::vector<uint64_t>& values) const;

 private:
  Literal Share(Literal a, Literal b, bool is_xor);

  std::vector<Vertex> vertices_{2};
  std::unordered_map<uint64_t, Literal> known_;
};

inline uint64_t ValueOf(Literal literal, const std::vector<uint64_t>& values) {
  return literal > 0 ? values[literal] : ~values[-literal];
}

}  // namespace tscgrid::check
