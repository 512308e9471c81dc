// The outputs need a gate only on its wrong mask, but the checker usually pins it on many more
// words. This move uses the outputs' freedom anyway. The XOR of the checks then goes wrong exactly
// where the gate changed under its alarm mask, and a second resubstitution cancels that.
#include <algorithm>

#include "common/search/moves/moves.h"

namespace tscgrid {

bool ShiftPrediction(Workbench& bench, Signal gate) {
  Finder& finder = bench.finder();
  Editor& editor = bench.editor();
  Random& random = bench.random();
  const int chunks = bench.words().chunks();
  uint64_t* const on = finder.on();
  uint64_t* const off = finder.off();
  uint64_t* const wrong = bench.wrong();
  uint64_t* const error = bench.alarm();
  bench.simulator().Masks(gate, wrong, error);
  const uint64_t* const value = bench.Values(gate);
  uint64_t freedom = 0;
  for (int i = 0; i < chunks; ++i) {
    on[i] = wrong[i] & value[i];
    off[i] = wrong[i] & ~value[i];
    freedom |= error[i] & ~wrong[i];
  }
  if (freedom == 0) return false;

  editor.BeginReplacing(bench.circuit(), gate);
  bench.OfferDivisors({&gate, 1});
  const Gate& old = bench.circuit().GateOf(gate);
  finder.Avoid(old.a, old.b);
  std::optional<Literal> replacement;
  for (int new_gates = random.Below(2); new_gates <= 1 && !replacement; ++new_gates) {
    replacement = finder.Find(new_gates, editor);
  }
  if (!replacement) return false;
  editor.Replace(*replacement);
  const uint64_t* const changed = bench.Values(replacement->signal());
  const uint64_t invert = Spread(replacement->inverted());
  for (int i = 0; i < chunks; ++i) error[i] &= value[i] ^ changed[i] ^ invert;

  // The mend may also stand in for a check that the change leaves alone.
  constexpr int kAttempts = 3;
  finder.Avoid(kZero, kZero);
  const std::vector<Signal>& checks = bench.circuit().checks;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Signal taken = attempt > 0 && !checks.empty() ? random.Pick(checks) : kZero;
    if (!editor.IsAvailable(taken)) continue;
    const uint64_t* const also = bench.Values(taken);
    for (int i = 0; i < chunks; ++i) {
      on[i] = (error[i] ^ also[i]) & bench.words().applied()[i];
      off[i] = ~on[i] & bench.words().applied()[i];
    }
    for (int new_gates = 0; new_gates <= 1; ++new_gates) {
      if (const auto mend = finder.Find(new_gates, editor)) {
        editor.Toggle(Literal(taken));
        editor.Toggle(*mend);
        return true;
      }
    }
  }
  return false;
}

}  // namespace tscgrid
