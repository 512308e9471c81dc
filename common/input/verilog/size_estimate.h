#pragma once

#include "absl/status/status.h"
#include "common/formats/source.h"
#include "common/input/verilog/json_cells.h"

namespace tscgrid::verilog {

// Refuses, at its largest operator, a design whose whole operators are sure to come to too many
// gates. Yosys would take minutes to show it.
absl::Status CheckOperatorSizes(const YosysJson& modules, const Places& places);

}  // namespace tscgrid::verilog
