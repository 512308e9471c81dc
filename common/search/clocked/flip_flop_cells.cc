#include "common/search/clocked/flip_flop_cells.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "common/base/status.h"
#include "common/formats/source.h"

namespace tscgrid {
namespace {

const std::shared_ptr<const Cell>& InverterOf(const CellMapper& cells) {
  return cells.library().cells()[cells.patterns().inverter().cell];
}

}  // namespace

bool IsPlainFlipFlop(const Cell& cell) {
  return cell.storage && cell.storage->data && !cell.dont_use && cell.StateOutput() >= 0 &&
         cell.inputs.size() == 2 + cell.storage->controls.size();
}

absl::StatusOr<FlipFlopChoice> ChooseFlipFlop(const CellMapper& cells, bool rising,
                                              std::optional<bool> reset_value, bool may_invert) {
  // One inverter serves the clock of them all, but it delays that clock.
  constexpr double kClockInverters = 0.5;
  const double inverter = InverterOf(cells)->area;
  FlipFlopChoice best;
  double least = HUGE_VAL;
  for (const std::shared_ptr<const Cell>& cell : cells.library().cells()) {
    if (!IsPlainFlipFlop(*cell)) continue;
    const Cell::Storage* const storage = &cell->storage.value();
    const auto resets_to = [&](bool value) {
      return std::ranges::count(storage->controls, value, &Cell::Storage::Control::value) > 0;
    };
    const bool inverts = reset_value && !resets_to(*reset_value);
    if (inverts && (!may_invert || storage->controls.empty())) continue;
    const double area =
        cell->area +
        inverter * ((inverts ? 1 : 0) + (storage->falling == rising ? kClockInverters : 0));
    if (area < least) best = {cell, inverts};
    least = std::min(least, area);
  }
  if (best.cell != nullptr) return best;
  return BadInput("the library '", cells.library().name(), "' has no usable D flip-flop",
                  !reset_value   ? ""
                  : may_invert   ? " with an asynchronous reset"
                  : *reset_value ? " with an asynchronous set"
                                 : " with an asynchronous clear");
}

void ConnectFlipFlopCells(const CellMapper& cells, Netlist& netlist) {
  NamePool names;
  for (Net net = 0; net < netlist.net_count(); ++net) names.Take(netlist.NameOf(net));
  std::map<Net, Net> inverters;
  const auto inverse = [&](Net port) {
    const auto [entry, is_new] = inverters.emplace(port, netlist.net_count());
    const std::shared_ptr<const Cell>& cell = InverterOf(cells);
    if (is_new)
      netlist.Add({names.Fresh(WithSuffix(netlist.NameOf(port), "_inverted")),
                   {port},
                   cell->outputs[0].function,
                   cell,
                   true});
    return entry->second;
  };
  std::map<bool, Net> constants;
  const auto constant = [&](bool value) {
    const auto [entry, is_new] = constants.emplace(value, netlist.net_count());
    if (is_new)
      netlist.Add({names.Fresh(value ? "tie_high" : "tie_low"), {}, value ? Cover{{""}} : Cover()});
    return entry->second;
  };
  for (int k = 0; k < netlist.flip_flop_count(); ++k) {
    FlipFlop& own = netlist.flip_flops[k];
    const Cell::Storage& storage = own.cell->storage.value();
    own.pins.assign(own.cell->inputs.size() + own.cell->outputs.size(), kNoNet);
    if (std::exchange(own.falling, storage.falling) != storage.falling)
      own.clock = inverse(own.clock);
    own.pins[storage.clock] = own.clock;
    own.pins[storage.data.value()] = own.data;
    own.pins[own.cell->inputs.size() + own.cell->StateOutput()] = netlist.StateOf(k);
    for (const auto& [pin, level, value] : storage.controls) {
      const bool is_used = own.reset && own.reset->value == value;
      if (is_used && std::exchange(own.reset->level, level) != level)
        own.reset->net = inverse(own.reset->net);
      own.pins[pin] = is_used ? own.reset->net : constant(!level);
    }
  }
}

}  // namespace tscgrid
