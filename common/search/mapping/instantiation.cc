#include "common/search/mapping/instantiation.h"

#include <utility>

namespace tscgrid {

Instantiation::Instantiation(const TreeCover& cover, const Circuit& circuit)
    : cover_(cover), mapped_{.inputs = circuit.inputs} {
  std::vector<Signal> pins;
  for (Signal s = circuit.first_gate(); s < circuit.first_free_gate(); ++s) {
    const Gate& gate = circuit.GateOf(s);
    if (circuit.RoleOf(s) == LockRole::kPin) pins.push_back(gate.a);
    if (circuit.IsHidden(s)) continue;
    if (pins.empty())
      pins = gate.has_two_inputs() ? std::vector{gate.a, gate.b} : std::vector{gate.a};
    locked_.push_back({s, gate.binding.cell(), std::exchange(pins, {})});
  }
}

int Instantiation::Add(Signal origin, int cell, std::span<const int> pins) {
  origins_.push_back(origin);
  return mapped_.Add(cell, pins);
}

int Instantiation::AddInverter(Signal origin, int net, int rank) {
  return Add(origin, cover_.patterns().SizeOf(kNotNetPattern, rank).cell, {&net, 1});
}

int Instantiation::AddMatch(Literal literal) {
  const Signal gate = literal.signal();
  const TreeCover::Match& match = cover_.MatchOf(gate, literal.inverted());
  std::array<int, kMostPatternPins> pins{};
  for (int pin = 0; pin < match.count; ++pin) pins[pin] = Provide(match.pins[pin], gate);
  const int cell = match.size.cell;
  int count = match.count;
  if (match.size.levels > 1) pins[2] = Add(gate, match.size.first_cell, std::span(pins).first(2));
  if (match.size.levels == 2) std::swap(pins[count++], pins[match.size.first_cell_pin]);
  if (match.size.levels == 3) {
    for (int& pin : std::span(pins).first(2)) pin = Add(gate, cell, std::array{pin, pins[2]});
  }
  const int net = Add(gate, cell, std::span(pins).first(count));
  return match.needs_inverter
             ? AddInverter(gate, net, std::max(cover_[gate].gate.binding.size - 1, 0))
             : net;
}

int Instantiation::Provide(Literal literal, Signal reader) {
  const Signal signal = literal.signal();
  if (signal == kZero) return literal.inverted() ? 1 : 0;
  if (!cover_.IsRoot(signal)) return AddMatch(literal);
  const auto [inverted, has_inverter] = cover_.PolarityOf(signal);
  RootNets& nets = nets_[signal];
  if (nets.own == kUnmade) nets.own = AddMatch(Literal(signal, inverted));
  if (literal.inverted() == inverted) return nets.own;
  if (!has_inverter) return AddInverter(reader, nets.own, 0);
  if (nets.opposite == kUnmade) nets.opposite = AddInverter(signal, nets.own, 0);
  return nets.opposite;
}

const MappedCircuit& Instantiation::Run(std::span<const Literal> outputs) {
  mapped_.cells.clear();
  mapped_.first_pins.resize(1);
  mapped_.pins.clear();
  mapped_.outputs.clear();
  origins_.clear();
  nets_.assign(cover_.end(), {});
  nets_[kZero].own = 0;
  for (int i = 0; i < mapped_.inputs; ++i)
    nets_[kFirstInput + i].own = MappedCircuit::kFirstInputNet + i;
  for (const LockedGate& gate : locked_) {
    absl::InlinedVector<int, kMostPatternPins> pins;
    for (const Signal pin : gate.pins) pins.push_back(nets_[pin].own);
    nets_[gate.signal].own = Add(gate.signal, gate.cell, pins);
  }
  for (Signal s = cover_.first_free_gate(); s < cover_.end(); ++s) {
    if (cover_.IsRoot(s)) Provide(Literal(s, cover_.PolarityOf(s).inverted), s);
  }
  for (const Literal output : outputs) mapped_.outputs.push_back(Provide(output, output.signal()));
  return mapped_;
}

}  // namespace tscgrid
