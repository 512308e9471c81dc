#include "common/search/checker/rails.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "common/circuit/depth.h"
#include "common/search/checker/xor_tree.h"

namespace tscgrid {
namespace {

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
  const std::vector<int> levels = Levels(circuit);
  const WordSet& words = simulator.words();
  const auto term_of = [&](Signal signal) {
    return Term(signal, levels[signal], simulator.Values(signal), words.tested(), words.chunks());
  };
  std::vector<Term> terms;
  for (const Signal check : circuit.checks) terms.push_back(term_of(check));
  Circuit result = circuit;
  const std::optional<std::array<Term, 2>> rails = FoldTerms(std::move(terms), term_of, result);
  if (!rails) return std::nullopt;
  result.checks = {(*rails)[0].signal, (*rails)[1].signal};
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
