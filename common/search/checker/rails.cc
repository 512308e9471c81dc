#include "common/search/checker/rails.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace tscgrid {
namespace {

// A node of the XOR tree. Its values are taken up to complement, so that two terms XOR to a
// constant exactly when their values are equal.
struct Term {
  Signal signal;
  int depth;
  std::vector<uint64_t> values;

  bool IsConstant() const {
    return std::all_of(values.begin(), values.end(), [](uint64_t chunk) { return chunk == 0; });
  }
};

Term TermOf(Signal signal, int depth, const Simulator& simulator) {
  Term term{signal, depth, {}};
  const uint64_t* const row = simulator.Values(signal);
  for (int i = 0; i < simulator.words().chunks(); ++i) {
    term.values.push_back((row[i] ^ Spread((row[0] & 1) != 0)) & simulator.words().tested()[i]);
  }
  return term;
}

Term Sum(const Term& a, const Term& b) {
  Term sum{kZero, std::max(a.depth, b.depth) + 1, a.values};
  for (size_t i = 0; i < sum.values.size(); ++i) sum.values[i] ^= b.values[i];
  return sum;
}

bool AllEqual(const std::vector<Term>& terms) {
  return std::all_of(terms.begin(), terms.end(),
                     [&](const Term& term) { return term.values == terms[0].values; });
}

// Joins the two shallowest terms that differ, unless that would leave more than two that are all
// equal, since those could not be joined any further. `terms` is deepest first.
bool JoinTwo(std::vector<Term>& terms, Circuit& circuit) {
  for (size_t j = terms.size() - 1; j-- > 0;) {
    for (size_t i = terms.size() - 1; i > j; --i) {
      if (terms[i].values == terms[j].values) continue;
      Term sum = Sum(terms[i], terms[j]);
      bool stuck = terms.size() > 3;
      for (size_t k = 0; stuck && k < terms.size(); ++k) {
        stuck = k == i || k == j || terms[k].values == sum.values;
      }
      if (stuck) continue;
      sum.signal = circuit.Add({terms[i].signal, terms[j].signal, kXor}).signal();
      terms.erase(terms.begin() + static_cast<ptrdiff_t>(i));
      terms.erase(terms.begin() + static_cast<ptrdiff_t>(j));
      const auto place = std::partition_point(
          terms.begin(), terms.end(), [&](const Term& term) { return term.depth >= sum.depth; });
      terms.insert(place, std::move(sum));
      return true;
    }
  }
  return false;
}

// Absorbs the flips into the gates that read them.
void FlipGates(const std::vector<bool>& flipped, Circuit& circuit) {
  for (int s = circuit.first_free_gate(); s < circuit.signal_count(); ++s) {
    Gate& gate = circuit.gates[s - circuit.first_gate()];
    gate.function = AbsorbInversions(gate.function, flipped[gate.a], flipped[gate.b]);
    if (flipped[s]) gate.function = Complement(gate.function);
  }
  for (Literal& output : circuit.outputs) output = output ^ flipped[output.signal()];
  for (const Signal check : circuit.checks) circuit.parity ^= flipped[check];
}

}  // namespace

Circuit TruePolarity(Circuit circuit) {
  std::vector<bool> flipped(circuit.signal_count());
  for (const Literal output : circuit.outputs) {
    if (output.signal() >= circuit.first_free_gate()) flipped[output.signal()] = output.inverted();
  }
  FlipGates(flipped, circuit);
  return circuit;
}

Circuit SettlePolarity(Circuit circuit) {
  circuit = TruePolarity(std::move(circuit));
  circuit.checks.resize(2, kZero);
  for (const Signal rail : circuit.checks) {
    const bool is_output =
        std::count(circuit.outputs.begin(), circuit.outputs.end(), Literal(rail)) > 0;
    if (circuit.parity || is_output || rail < circuit.first_free_gate()) continue;
    std::vector<bool> flipped(circuit.signal_count());
    flipped[rail] = true;
    FlipGates(flipped, circuit);
  }
  // A constant rail needs no inverter: ToNetlist reads the parity and makes it a 1.
  if (Signal& rail = circuit.checks[1]; !circuit.parity && rail != kZero) {
    rail = circuit.Add({rail, rail, kInverter}).signal();
    circuit.parity = true;
  }
  return circuit;
}

std::optional<Circuit> BuildRails(const Circuit& circuit, const Simulator& simulator) {
  if (circuit.checks.size() <= 2) return SettlePolarity(circuit);
  std::vector<int> depth(circuit.signal_count());
  for (int s = circuit.first_gate(); s < circuit.signal_count(); ++s) {
    depth[s] = std::max(depth[circuit.GateOf(s).a], depth[circuit.GateOf(s).b]) + 1;
  }
  std::vector<Term> terms;
  for (const Signal check : circuit.checks) {
    if (terms.emplace_back(TermOf(check, depth[check], simulator)).IsConstant())
      return std::nullopt;
  }
  // Copies of one function can only be joined through some other signal, which enters twice.
  for (int s = kFirstInput; s < circuit.first_gate() && AllEqual(terms); ++s) {
    const Term input = TermOf(s, 0, simulator);
    if (!input.IsConstant() && input.values != terms[0].values) terms.insert(terms.end(), 2, input);
  }
  std::stable_sort(terms.begin(), terms.end(),
                   [](const Term& a, const Term& b) { return a.depth > b.depth; });
  Circuit result = circuit;
  while (terms.size() > 2) {
    if (!JoinTwo(terms, result)) return std::nullopt;
  }
  result.checks = {terms[0].signal, terms[1].signal};
  return SettlePolarity(std::move(result));
}

std::optional<Cost> CostWithRails(const Circuit& circuit, const Simulator& simulator,
                                  const CostModel& model) {
  const WordSet& words = simulator.words();
  const auto differ = [&](Signal a, Signal b) {
    const uint64_t* const x = simulator.Values(a);
    const uint64_t* const y = simulator.Values(b);
    const uint64_t offset = Spread(((x[0] ^ y[0]) & 1) != 0);
    for (int i = 0; i < words.chunks(); ++i) {
      if (((x[i] ^ y[i] ^ offset) & words.tested()[i]) != 0) return true;
    }
    return false;
  };
  const std::vector<Signal>& checks = circuit.checks;
  if (checks.size() > 2 &&
      std::all_of(checks.begin(), checks.end(), [&](Signal s) { return differ(s, kZero); }) &&
      std::any_of(checks.begin(), checks.end(), [&](Signal s) { return differ(s, checks[0]); })) {
    return model.Of(circuit);
  }
  const std::optional<Circuit> built = BuildRails(circuit, simulator);
  return built ? std::optional(model.Of(*built)) : std::nullopt;
}

}  // namespace tscgrid
