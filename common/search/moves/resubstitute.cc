// Outside its two masks, a gate's value reaches neither an output nor the alarm, so anything that
// agrees with it on those masks can take its place.
#include "common/search/moves/moves.h"

namespace tscgrid {

bool Resubstitute(Workbench& bench, Signal gate, int least, int most) {
  Finder& finder = bench.finder();
  uint64_t* const on = finder.on();
  uint64_t* const off = finder.off();
  bench.simulator().Masks(gate, on, off);
  const uint64_t* const value = bench.simulator().Values(gate);
  for (int i = 0, chunks = bench.words().chunks(); i < chunks; ++i) {
    const uint64_t care = on[i] | off[i];
    on[i] = care & value[i];
    off[i] = care & ~value[i];
  }

  bench.editor().BeginReplacing(bench.circuit(), gate);
  bench.OfferDivisors({&gate, 1});
  if (most > 0) bench.OfferCheckPairs();
  const Gate& old = bench.circuit().GateOf(gate);
  if (old.has_two_inputs()) finder.Avoid(old.a, old.b);
  for (int new_gates = least; new_gates <= most; ++new_gates) {
    if (const auto found = finder.Find(new_gates, bench.editor())) {
      bench.editor().Replace(*found);
      return true;
    }
  }
  return false;
}

}  // namespace tscgrid
