// The design between Yosys's elaboration and its mapping to gates, while operators are still whole.
#pragma once

#include <set>

#include "absl/status/statusor.h"
#include "common/formats/source.h"
#include "common/input/verilog/json_cells.h"

namespace tscgrid::verilog {

// Rewrites what Yosys would map badly or not at all: it makes a divider as wide as an unsized
// constant, and has no power. Guards are put where a simulator has an x and Yosys a value, and
// wires on comparisons. It gives the lines of those that have an x or a z for an operand.
absl::StatusOr<std::set<int>> PrepareOperators(YosysJson& modules, const Places& places,
                                               const LineOfWire& line_of_wire);

}  // namespace tscgrid::verilog
