#include "common/circuit/grouped_circuit.h"

#include <algorithm>
#include <utility>

namespace tscgrid {

GroupedCircuit Compact(const GroupedCircuit& circuit) {
  Circuit folded = circuit.logic;
  const int count = folded.signal_count();
  std::vector<Literal> literals(count);
  for (int s = 0; s < count; ++s) {
    literals[s] = Literal(s);
    if (s < folded.first_free_gate()) continue;
    Gate& gate = folded.gates[s - folded.first_gate()];
    gate = gate.Rewired(literals[gate.a], literals[gate.b]);
    literals[s] = FoldGate(gate).value_or(Literal(s));
  }

  std::vector<ParityGroup> groups(circuit.groups.size());
  std::vector<std::vector<int>> groups_of(count);
  const auto toggle = [&](int group, Literal literal) {
    groups[group].parity ^= literal.inverted();
    std::vector<int>& own = groups_of[literal.signal()];
    if (literal.signal() != kZero && std::erase(own, group) == 0) own.push_back(group);
  };
  for (int group = 0; group < std::ssize(groups); ++group) {
    groups[group].parity = circuit.groups[group].parity;
    for (const Signal check : circuit.groups[group].checks) toggle(group, literals[check]);
  }
  std::vector<bool> needed(count);
  for (const Literal output : folded.outputs) needed[literals[output.signal()].signal()] = true;
  for (int s = count - 1; s >= folded.first_free_gate(); --s) {
    const Gate& gate = folded.GateOf(s);
    if (!needed[s] && groups_of[s].size() == 1 && IsLinear(gate.function)) {
      const int group = groups_of[s][0];
      for (const Literal each : {Literal(s, ValueAt(gate.function, 0)), Literal(gate.a),
                                 Literal(gate.has_two_inputs() ? gate.b : kZero)})
        toggle(group, each);
    }
    if (needed[s] || !groups_of[s].empty()) needed[s] = needed[gate.a] = needed[gate.b] = true;
  }

  GroupedCircuit result{folded};
  Circuit& logic = result.logic;
  logic.gates.resize(logic.locked);
  std::vector<Signal> places(count);
  for (int s = 0; s < count; ++s) {
    if (s < folded.first_free_gate()) {
      places[s] = s;
    } else if (const Gate& gate = folded.GateOf(s); needed[s]) {
      places[s] = logic.Add(gate.Rewired(places[gate.a], places[gate.b])).signal();
    }
    for (const int group : groups_of[s]) groups[group].checks.push_back(places[s]);
  }
  for (Literal& output : logic.outputs) {
    const Literal driver = literals[output.signal()];
    output = Literal(places[driver.signal()], driver.inverted() != output.inverted());
  }
  std::erase_if(groups, [](const ParityGroup& group) { return group.checks.empty(); });
  result.groups = std::move(groups);
  return result;
}

}  // namespace tscgrid
