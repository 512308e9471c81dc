#include "common/search/moves/moves.h"

#include <algorithm>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

bool ResubstituteAnyLength(MoveContext& context, Signal gate) {
  const int least = context.random().Weighted(tuning::kResubstituteLeastWeights);
  return Resubstitute(
      context, gate, least,
      std::max(least, context.random().Chance(tuning::kResubstituteTwoChance) ? 2 : 1));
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

  if (circuit.locked == 0 &&
      share(checking ? tuning::kRedirectShare : tuning::kPlainRedirectShare)) {
    return RedirectOutput(context, random.Below(circuit.outputs.size()));
  }
  if (!weaknesses.empty()) {
    if (share(tuning::kWeakTwinShare)) return ToggleTwin(context, random.Pick(weaknesses).gate);
    if (share(tuning::kWeakSplitShare)) return SplitFanout(context, random.Pick(weaknesses).gate);
  }
  if (checking) {
    if (share(tuning::kSplitShare)) return SplitFanout(context, any_gate());
    if (share(tuning::kTwinShare)) return ToggleTwin(context, any_gate());
    if (share(tuning::kRestateShare) || free_gates == 0) return RestateChecks(context);
    if (share(tuning::kShiftShare)) return ShiftPrediction(context, free_gate());
  }
  return free_gates > 0 && ResubstituteAnyLength(context, free_gate());
}

}  // namespace tscgrid
