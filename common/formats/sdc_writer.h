// The constraints that go with a mapped netlist in Verilog.
#pragma once

#include <string>

#include "common/circuit/library.h"
#include "common/circuit/specification.h"
#include "common/formats/verilog_names.h"

namespace tscgrid {

// Each such file starts with this.
inline constexpr const char* kSdcHeading = "# Written by tscgrid.";

// Tells synthesis and layout to leave every cell and net alone, and gives the rules' limits.
std::string WriteSdc(const Netlist& netlist, const VerilogNames& names, const Library& library,
                     const Rules& rules);

}  // namespace tscgrid
