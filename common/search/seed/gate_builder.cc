#include "common/search/seed/gate_builder.h"

#include <bit>
#include <utility>

namespace tscgrid {

std::vector<Literal> InputLiterals(int inputs) {
  std::vector<Literal> literals;
  literals.reserve(inputs);
  for (int i = 0; i < inputs; ++i) literals.emplace_back(kFirstInput + i);
  return literals;
}

Literal GateBuilder::Intern(Function f, Literal a, Literal b) {
  if (a.signal() > b.signal()) std::swap(a, b);
  const Gate gate = Gate::Of(f, a, b);
  const std::tuple key(gate.a, gate.b, gate.function);
  if (const auto known = known_.find(key); known != known_.end()) return known->second;
  full_ = full_ || circuit_.gate_count() >= max_gates_;
  return full_ ? kFalse : known_[key] = circuit_.Add(gate);
}

Literal GateBuilder::And(Literal a, Literal b) {
  if (a == kFalse || b == kFalse || a == ~b) return kFalse;
  if (a == kTrue || a == b) return b;
  if (b == kTrue) return a;
  return Intern(kAnd, a, b);
}

Literal GateBuilder::Xor(Literal a, Literal b) {
  const bool invert = a.inverted() != b.inverted();
  if (a.signal() == b.signal()) return kFalse ^ invert;
  if (a.signal() == kZero) return Literal(b.signal(), invert);
  if (b.signal() == kZero) return Literal(a.signal(), invert);
  return Intern(kXor, Literal(a.signal()), Literal(b.signal())) ^ invert;
}

Literal GateBuilder::Any(Function f, Literal a, Literal b) {
  const int ones = std::popcount(f);
  if (ones % 2 == 0) {
    return Xor(ReadsA(f) ? a : kFalse, ReadsB(f) ? b : kFalse) ^ ValueAt(f, 0);
  }
  const int odd = std::countr_zero(ones == 1 ? f : Complement(f));
  return And(a ^ ((odd & 1) == 0), b ^ ((odd & 2) == 0)) ^ (ones == 3);
}

std::vector<Literal> GateBuilder::Append(const Circuit& circuit, std::span<const Literal> inputs) {
  std::vector<Literal> literals = {kFalse};
  literals.insert(literals.end(), inputs.begin(), inputs.end());
  for (const Gate& gate : circuit.gates)
    literals.push_back(Any(gate.function, literals[gate.a], literals[gate.b]));
  std::vector<Literal> outputs;
  for (const Literal output : circuit.outputs)
    outputs.push_back(literals[output.signal()] ^ output.inverted());
  return outputs;
}

Circuit GateBuilder::Finish(std::vector<Literal> outputs) && {
  circuit_.outputs = std::move(outputs);
  return std::move(circuit_);
}

}  // namespace tscgrid
