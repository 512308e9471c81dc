// A gate and a second gate on the same inputs, XORed with the right ones of those inputs, are
// constant whatever the inputs carry. Adding that sum to the checks hides no fault upstream, and
// makes a flip of either gate an alarm. An XOR needs no twin: its inputs make up the sum.
#include "common/search/moves/moves.h"
#include "common/search/options/tuning.h"

namespace tscgrid {

bool ToggleTwin(MoveContext& context, Signal gate) {
  const Circuit& circuit = context.circuit();
  Editor& editor = context.editor();
  editor.Begin(circuit);
  const Gate own = circuit.GateOf(gate);

  // A gate that is already there is a cheaper twin than a new one.
  Gate twin = own;
  Signal existing = kZero;
  if (!IsLinear(own.function)) {
    for (int s = circuit.first_gate(); s < circuit.signal_count(); ++s) {
      const Gate& other = circuit.GateOf(s);
      const bool same = other.a == own.a && other.b == own.b;
      const bool swapped = other.a == own.b && other.b == own.a;
      if ((same || swapped) && s != gate && !IsLinear(other.function) &&
          context.random().Chance(tuning::kExistingTwinChance)) {
        twin = other;
        existing = s;
      }
    }
    if (existing == kZero) {
      const int variant = context.random().Below(tuning::kTwinVariants);
      twin.function = AbsorbInversions(own.function, variant == 1 || variant == 3,
                                       variant == 2 || variant == 3);
    }
  }

  const auto toggle_without_product = [&](Literal output, const Gate& of) {
    const Polynomial& terms = kPolynomials[of.function];
    editor.Toggle(output ^ (terms.one != 0));
    if (terms.with_a != 0) editor.Toggle(Literal(of.a));
    if (terms.with_b != 0) editor.Toggle(Literal(of.b));
  };
  toggle_without_product(Literal(gate), own);
  if (!IsLinear(own.function)) {
    toggle_without_product(existing != kZero ? Literal(existing) : editor.Add(twin), twin);
  }
  return true;
}

}  // namespace tscgrid
