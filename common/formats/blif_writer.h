#pragma once

#include <string>

#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// BLIF that reads back as the same netlist, node for node.
std::string WriteBlif(const Netlist& netlist);

// The same, with the don't-cares in an .exdc section. The grid stores and sends this form.
std::string WriteBlif(const Specification& specification);

}  // namespace tscgrid
