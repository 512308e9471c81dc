// The outputs need a gate only on its wrong mask, but the checker usually pins it on many more
// words. This move uses the outputs' freedom anyway. The XOR of the checks then goes wrong exactly
// where the gate changed under its alarm mask, and a second resubstitution cancels that.
#include <algorithm>

#include "common/search/moves/moves.h"
#include "common/search/options/tuning.h"

namespace tscgrid {

bool ShiftPrediction(MoveContext& context, Signal gate) {
  DivisorSearch& search = context.divisor_search();
  Editor& editor = context.editor();
  Random& random = context.random();
  const int chunks = context.words().chunks();
  uint64_t* const on = search.on();
  uint64_t* const off = search.off();
  uint64_t* const wrong = context.wrong();
  uint64_t* const error = context.alarm();
  context.simulator().Masks(gate, wrong, error);
  const uint64_t* const value = context.Values(gate);
  uint64_t freedom = 0;
  for (int i = 0; i < chunks; ++i) {
    on[i] = wrong[i] & value[i];
    off[i] = wrong[i] & ~value[i];
    freedom |= error[i] & ~wrong[i];
  }
  if (freedom == 0) return false;

  editor.BeginReplacing(context.circuit(), gate);
  context.OfferDivisors({&gate, 1});
  const Gate& old = context.circuit().GateOf(gate);
  search.Avoid(old.a, old.b);
  std::optional<Literal> replacement;
  for (int new_gates = random.Below(2); new_gates <= 1 && !replacement; ++new_gates) {
    replacement = search.Find(new_gates, editor);
  }
  if (!replacement) return false;
  editor.Replace(*replacement);
  const uint64_t* const changed = context.Values(replacement->signal());
  const uint64_t invert = Spread(replacement->inverted());
  for (int i = 0; i < chunks; ++i) error[i] &= value[i] ^ changed[i] ^ invert;

  // The mend may also stand in for a check that the change leaves alone.
  search.Avoid(kZero, kZero);
  const std::vector<Signal>& checks = context.circuit().checks;
  for (int attempt = 0; attempt < tuning::kShiftAttempts; ++attempt) {
    Signal taken = attempt > 0 && !checks.empty() ? random.Pick(checks) : kZero;
    if (!editor.IsAvailable(taken)) continue;
    const uint64_t* const also = context.Values(taken);
    for (int i = 0; i < chunks; ++i) {
      on[i] = (error[i] ^ also[i]) & context.words().applied()[i];
      off[i] = ~on[i] & context.words().applied()[i];
    }
    for (int new_gates = 0; new_gates <= 1; ++new_gates) {
      if (const auto mend = search.Find(new_gates, editor)) {
        editor.Toggle(Literal(taken));
        editor.Toggle(*mend);
        return true;
      }
    }
  }
  return false;
}

}  // namespace tscgrid
