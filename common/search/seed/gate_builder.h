#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/circuit/circuit.h"

namespace tscgrid {

// Grows a circuit of ANDs and XORs, folding constants and never making the same gate twice.
class GateBuilder {
 public:
  // Past `max_gates` the builder is full: it stops growing, and its answers mean nothing.
  GateBuilder(int inputs, int max_gates) : circuit_{.inputs = inputs}, max_gates_(max_gates) {}

  Literal And(Literal a, Literal b);
  Literal Or(Literal a, Literal b) { return ~And(~a, ~b); }
  Literal Xor(Literal a, Literal b);

  // Any function of two inputs.
  Literal Any(Function f, Literal a, Literal b);

  // Copies a circuit onto those inputs, and returns its outputs.
  std::vector<Literal> Append(const Circuit& circuit, std::span<const Literal> inputs);

  bool full() const { return full_; }
  Circuit Finish(std::vector<Literal> outputs) &&;

 private:
  Literal Intern(Function f, Literal a, Literal b);

  Circuit circuit_;
  int max_gates_;
  bool full_ = false;
  absl::flat_hash_map<std::tuple<Signal, Signal, Function>, Literal> known_;
};

// The literals of that many inputs.
std::vector<Literal> InputLiterals(int inputs);

inline constexpr Literal kFalse = Literal(kZero);
inline constexpr Literal kTrue = ~kFalse;

}  // namespace tscgrid
