#include "common/search/blocks/duplication.h"

#include <optional>
#include <set>
#include <utility>

#include "common/search/checker/rails.h"

namespace tscgrid {

Circuit Duplicate(const Circuit& plain) {
  Circuit both = TruePolarity(plain);
  const int gates = both.gate_count();
  // Each gate of the copy is inverted, so that the last ones are.
  const auto copy_of = [&](Signal signal) {
    return signal < both.first_gate() ? Literal(signal) : Literal(signal + gates, true);
  };
  for (int i = 0; i < gates; ++i) {
    const Gate gate = both.gates[i];
    both.Add(Gate::Of(gate.function ^ 0xf, copy_of(gate.a), copy_of(gate.b)));
  }
  const auto sum = [&](Literal a, Literal b, Literal c, Literal d) {
    const Literal first = both.Add(Gate::Of(kAnd, a, b));
    return both.Add(Gate::Of(kAnd ^ 0xf, first ^ true, both.Add(Gate::Of(kAnd, c, d)) ^ true));
  };
  std::optional<std::pair<Literal, Literal>> rails;
  std::set<Signal> checked;
  for (const Literal output : both.outputs) {
    if (output.signal() < both.first_gate() || !checked.insert(output.signal()).second) continue;
    const Literal p(output.signal());
    const Literal q(output.signal() + gates);
    rails = rails ? std::pair{sum(rails->first, p, rails->second, q),
                              sum(rails->first, q, rails->second, p)}
                  : std::pair{p, q};
  }
  if (rails) both.checks = {rails->first.signal(), rails->second.signal()};
  both.parity = true;
  return both;
}

}  // namespace tscgrid
