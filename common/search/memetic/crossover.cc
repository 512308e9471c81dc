#include "common/search/memetic/crossover.h"

#include "common/search/moves/editor.h"

namespace tscgrid {

Circuit CrossOverOutputs(const Circuit& plain, const Circuit& other, Random& random) {
  Circuit result = plain;
  const auto moved = [&](Signal signal) -> Signal {
    return signal < other.first_gate() ? signal : signal + plain.gate_count();
  };
  for (const Gate& gate : other.gates) result.Add({moved(gate.a), moved(gate.b), gate.function});
  for (size_t j = 0; j < result.outputs.size(); ++j) {
    const Literal output = other.outputs[j];
    if (random.Chance(0.5)) result.outputs[j] = Literal(moved(output.signal()), output.inverted());
  }
  return Tidy(result);
}

}  // namespace tscgrid
