#pragma once

#include <string>

#include "common/circuit/netlist.h"
#include "common/formats/verilog_names.h"

namespace tscgrid {

// Structural Verilog-2001 in which every gate is an instance of a module marked keep_hierarchy, so
// that synthesis cannot see that the checker is redundant. The text may be compiled twice.
std::string WriteVerilog(const Netlist& netlist, const VerilogNames& names);

// For a netlist whose gates are all cells: instances of those, marked for tools to keep. It has no
// more of the language than a timing analyser reads, unless the module has parameters.
std::string WriteCellVerilog(const Netlist& netlist, const VerilogNames& names);

// In a flip-flop's instance, the nets that a simulator can force, and the `reg`.
inline constexpr const char* kDataWire = "pin_d";
inline constexpr const char* kStateWire = "q";
inline constexpr const char* kStateRegister = "state";

// In a gate's instance, the net that a simulator can force to fault that pin alone.
std::string PinWire(int pin, int width);

}  // namespace tscgrid
