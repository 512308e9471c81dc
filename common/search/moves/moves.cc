// How often each move is tried. The shares come from a regression over many short searches on six
// circuits. They act as a second temperature, since most moves that add gates are easy to find and
// those that remove them are not.
#include "common/search/moves/moves.h"

#include <algorithm>

namespace tscgrid {
namespace {

bool ResubstituteAnyLength(MoveContext& context, Signal gate) {
  // The fewest new gates to look for: none, one, two or three.
  const int least = context.random().Weighted({78, 14, 6, 2});
  return Resubstitute(context, gate, least, std::max(least, context.random().Chance(0.6) ? 2 : 1));
}

}  // namespace

bool ProposeMove(MoveContext& context, bool checking, std::span<const Weakness> weaknesses) {
  const Circuit& circuit = context.circuit();
  Random& random = context.random();
  if (circuit.gates.empty()) return false;
  const auto any_gate = [&] { return circuit.first_gate() + random.Below(circuit.gate_count()); };
  const int free_gates = circuit.gate_count() - circuit.locked;
  const auto free_gate = [&] { return circuit.first_free_gate() + random.Below(free_gates); };
  double draw = random.Unit();
  const auto share = [&draw](double size) { return (draw -= size) < 0; };

  if (circuit.locked == 0 && share(checking ? 0.015 : 0.06)) {
    return RedirectOutput(context, random.Below(circuit.outputs.size()));
  }
  if (!weaknesses.empty()) {
    if (share(0.05)) return ToggleTwin(context, random.Pick(weaknesses).gate);
    if (share(0.02)) return SplitFanout(context, random.Pick(weaknesses).gate);
  }
  if (checking) {
    if (share(0.03)) return SplitFanout(context, any_gate());
    if (share(0.07)) return ToggleTwin(context, any_gate());
    if (share(0.12) || free_gates == 0) return RestateChecks(context);
    if (share(0.08)) return ShiftPrediction(context, free_gate());
  }
  return free_gates > 0 && ResubstituteAnyLength(context, free_gate());
}

}  // namespace tscgrid
