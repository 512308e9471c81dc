#pragma once

#include <string>

#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// BLIF that reads back as the same netlist, node for node.
std::string WriteBlif(const Netlist& netlist);

// What BLIF has no way to say about a specification. See Specification.
inline constexpr const char* kWordsDirective = ".tscgrid_input_words";
inline constexpr const char* kRegistersDirective = ".tscgrid_cut_registers";
inline constexpr const char* kResetDirective = ".tscgrid_reset";
inline constexpr const char* kAscendingDirective = ".tscgrid_ascending_buses";

// The same, with the don't-cares in an .exdc section, and those directives where they are needed.
// The grid stores and sends this form.
std::string WriteBlif(const Specification& specification);

}  // namespace tscgrid
