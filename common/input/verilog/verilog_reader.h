#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"
#include "common/input/verilog/project.h"

namespace tscgrid::verilog {

// Has Yosys elaborate the files, and optimise nothing, so that a netlist keeps its redundant gates.
// Verilog can name other files to read, so this is for a user's own, never for what comes over the
// network.
absl::StatusOr<Specification> ReadVerilog(ProjectFiles files, const ReadOptions& options);

}  // namespace tscgrid::verilog
