#include "common/search/memetic/crossover.h"

#include "common/search/moves/editor.h"

namespace tscgrid {

Circuit Graft(const Circuit& stock, const Circuit& scion, Random& random) {
  Circuit result = stock;
  const auto moved = [&](Signal signal) -> Signal {
    return signal < scion.first_gate() ? signal : signal + stock.gate_count();
  };
  for (const Gate& gate : scion.gates) result.Add({moved(gate.a), moved(gate.b), gate.function});
  for (size_t j = 0; j < result.outputs.size(); ++j) {
    const Literal output = scion.outputs[j];
    if (random.Chance(0.5)) result.outputs[j] = Literal(moved(output.signal()), output.inverted());
  }
  return Tidy(result);
}

}  // namespace tscgrid
