#pragma once

#include "common/formats/design.h"

namespace tscgrid::verilog {

// Yosys has no inverting gates until it optimises, and so makes two cells of `nand` or of `~a & b`.
// An inverter on a net that has no name and no other reader goes back into its neighbour. Its
// faults are equivalent to that gate's own, so no verdict changes.
void AbsorbInverters(Model& model);

}  // namespace tscgrid::verilog
