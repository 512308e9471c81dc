#pragma once

#include "absl/status/statusor.h"
#include "common/formats/design.h"
#include "common/input/verilog/json_cells.h"

namespace tscgrid::verilog {

// Flattens RTL, whose top is the last model, into the function that a simulator gives it. Where
// that has no value, or where a search would undo its author's redundancy, it refuses or warns.
absl::StatusOr<Specification> FunctionOf(Design design, const ReadOptions& options,
                                         const LineOfWire& line_of_wire);

}  // namespace tscgrid::verilog
