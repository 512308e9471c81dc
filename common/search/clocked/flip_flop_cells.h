// Chooses a library's flip-flops, and connects their pins.
#pragma once

#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "common/search/mapping/cell_mapper.h"

namespace tscgrid {

struct FlipFlopChoice {
  std::shared_ptr<const Cell> cell;
  bool inverts = false;  // It must hold the complement, to have that value in a reset.
};

// One that the search may use: its pins are its clock, its data, and asynchronous sets or clears.
bool IsPlainFlipFlop(const Cell& cell);

// The smallest, with any inverters that it needs. `reset_value` is that of an asynchronous reset.
absl::StatusOr<FlipFlopChoice> ChooseFlipFlop(const CellMapper& cells, bool rising,
                                              std::optional<bool> reset_value, bool may_invert);

// Gives each flip-flop of a netlist the pins of its cell. Their clocks and resets are ports so far,
// and get an inverter where a pin needs the other level. Pins that are not needed are tied off.
void ConnectFlipFlopCells(const CellMapper& cells, Netlist& netlist);

}  // namespace tscgrid
