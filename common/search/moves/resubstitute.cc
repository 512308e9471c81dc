// Outside its two masks, a gate's value reaches neither an output nor the alarm, so anything that
// agrees with it on those masks can take its place.
#include "common/search/moves/moves.h"

namespace tscgrid {

bool Resubstitute(MoveContext& context, Signal gate, int least, int most) {
  DivisorSearch& search = context.divisor_search();
  uint64_t* const on = search.on();
  uint64_t* const off = search.off();
  context.simulator().Masks(gate, on, off);
  const uint64_t* const value = context.simulator().Values(gate);
  for (int i = 0, chunks = context.words().chunks(); i < chunks; ++i) {
    const uint64_t care = on[i] | off[i];
    on[i] = care & value[i];
    off[i] = care & ~value[i];
  }

  context.editor().BeginReplacing(context.circuit(), gate);
  context.OfferDivisors({&gate, 1});
  if (most > 0) context.OfferCheckPairs();
  const Gate& old = context.circuit().GateOf(gate);
  if (old.has_two_inputs()) search.Avoid(old.a, old.b);
  for (int new_gates = least; new_gates <= most; ++new_gates) {
    if (const auto found = search.Find(new_gates, context.editor())) {
      context.editor().Replace(*found);
      return true;
    }
  }
  return false;
}

}  // namespace tscgrid
