#include "common/search/rewiring/cell_pricing.h"

#include <bit>

#include "common/search/mapping/polarity.h"
#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

// No check would watch an inverter that only the cover has.
constexpr int kUncheckedInverterPrice = 100 * kTypicalPrice;

GroupedCircuit LockedPart(const Circuit& circuit) {
  GroupedCircuit part{{.inputs = circuit.inputs, .locked = circuit.locked}};
  part.logic.gates.assign(circuit.gates.begin(), circuit.gates.begin() + circuit.locked);
  return part;
}

}  // namespace

CellPricing::CellPricing(const Network& network, const Window& window,
                         std::optional<Surcharges> plain)
    : network_(network),
      mapper_(*window.cells),
      is_plain_(plain.has_value()),
      shares_inverters_(plain == Surcharges()),
      cover_(mapper_.patterns(), LockedPart(window.circuit.logic), network.slots()),
      ports_(network.slots()) {
  FindPorts();
  for (int slot = 0; slot < network.slots(); ++slot) {
    if (network[slot].live) Copy(slot, ports_[slot]);
  }
  cover_.Update();
  for (const Slot gate : network.order()) {
    if (cover_.IsRoot(gate) && ports_[gate] == 0) cover_.SetPolarity(gate, {});
  }
  cover_.Update();
  cover_.Commit();
  if (shares_inverters_) ShareInverters(cover_, false);
  if (window.cell_limits)
    limits_.emplace(network, cover_, mapper_, window.circuit.logic, *window.cell_limits);
}

void CellPricing::FindPorts() {
  std::ranges::fill(ports_, 0);
  for (const Literal output : network_.outputs())
    ports_[output.signal()] |= output.inverted() ? 2 : 1;
}

// A gate keeps its binding when it is redefined, unless it was only a repeater.
void CellPricing::Copy(Slot slot, uint8_t ports) {
  const SlotGate& gate = network_[slot];
  const TreeCover::Vertex& old = cover_[slot];
  Binding binding = old.live ? old.gate.binding : network_.FirstBindingOf(slot);
  if (old.live && !old.gate.has_two_inputs() && ReadsB(gate.function)) binding = {};
  cover_.Set(slot, {{gate.a, gate.b, gate.function, binding}, gate.live, ports, gate.groups});
}

double CellPricing::price() const {
  int64_t price = cover_.price();
  if (!is_plain_) {
    const int each_check = mapper_.patterns().any_xor().price;
    const uint64_t equal_pairs =
        network_.closed_pairs() & ~(network_.parities() ^ cover_.inverted_groups());
    price += int64_t{network_.checks()} * each_check +
             network_.closed_groups() * (mapper_.two_rail().price - 2 * each_check) +
             std::popcount(equal_pairs) * mapper_.patterns().inverter().price +
             cover_.inverted_ports() * kUncheckedInverterPrice;
  }
  const double unit = !is_plain_           ? tuning::kCheckedCellsPerGate
                      : !shares_inverters_ ? tuning::kPlanCellsPerGate
                      : limits_            ? 1
                                           : tuning::kBareCellsPerGate;
  return static_cast<double>(price) / (kTypicalPrice * unit);
}

void CellPricing::Follow(double most) {
  const bool has_new_ports = !network_.redirected().empty();
  if (has_new_ports) FindPorts();
  for (const auto& [slot, old] : network_.saved())
    Copy(slot, has_new_ports ? ports_[slot] : cover_[slot].ports);
  cover_.Update();
  for (const auto& [slot, old] : network_.saved()) {
    const double before = price();
    if (before <= most || before > most + tuning::kFlipReach) return;
    const bool is_new_root = old.readers == 1 && old.groups == 0;
    if (!network_.IsFree(slot) || !cover_.IsRoot(slot) || cover_[slot].ports != 0 ||
        !(is_new_root || network_.IsRedefined(slot)))
      continue;
    const TreeCover::Polarity polarity = cover_.PolarityOf(slot);
    cover_.SetPolarity(slot, {!polarity.inverted, polarity.has_inverter});
    cover_.Update();
    if (price() < before) continue;
    cover_.SetPolarity(slot, polarity);
    cover_.Update();
  }
}

void CellPricing::Commit() { cover_.Commit(); }

void CellPricing::Undo() { cover_.Undo(); }

GroupedCircuit CellPricing::Export() const {
  std::vector<Signal> slots;
  const GroupedCircuit circuit = network_.Export(&slots);
  return WithRealPolarity(circuit, cover_, slots);
}

}  // namespace tscgrid
