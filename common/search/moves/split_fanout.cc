// A gate with one reader is as secure as that reader. So where a flip cancels itself along two
// paths, giving one of the paths its own copy of the gate is the cheapest repair there is.
#include <algorithm>

#include "common/search/moves/moves.h"

namespace tscgrid {

bool SplitFanout(MoveContext& context, Signal gate) {
  const Circuit& circuit = context.circuit();
  enum class Role { kGateInput, kOutput, kCheck };
  Role role = Role::kCheck;
  int reader = 0;
  int uses = 0;
  const auto offer = [&](Role kind, int index) {
    if (context.random().Below(++uses) > 0) return;
    role = kind;
    reader = index;
  };
  for (int s = gate + 1; s < circuit.signal_count(); ++s) {
    if (circuit.GateOf(s).a == gate || circuit.GateOf(s).b == gate) offer(Role::kGateInput, s);
  }
  for (int j = 0; j < static_cast<int>(circuit.outputs.size()); ++j) {
    if (circuit.outputs[j].signal() == gate) offer(Role::kOutput, j);
  }
  if (std::binary_search(circuit.checks.begin(), circuit.checks.end(), gate))
    offer(Role::kCheck, 0);
  if (uses < 2) return false;

  Editor& editor = context.editor();
  if (role == Role::kGateInput) {
    if (reader < circuit.first_free_gate()) return false;
    editor.BeginReplacing(circuit, reader);
    const Signal copy = editor.Add(circuit.GateOf(gate)).signal();
    Gate rewired = circuit.GateOf(reader);
    if (rewired.a == gate) rewired.a = copy;
    if (rewired.b == gate) rewired.b = copy;
    editor.Replace(editor.Add(rewired));
    return true;
  }
  if (role == Role::kOutput && circuit.locked > 0) return false;
  editor.Begin(circuit);
  const Literal copy = editor.Add(circuit.GateOf(gate));
  if (role == Role::kOutput) {
    editor.Redirect(reader, copy ^ circuit.outputs[reader].inverted());
  } else {
    editor.Toggle(Literal(gate));
    editor.Toggle(copy);
  }
  return true;
}

}  // namespace tscgrid
