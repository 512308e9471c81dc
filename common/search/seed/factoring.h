#pragma once

#include <optional>

#include "common/circuit/circuit.h"
#include "common/circuit/netlist.h"

namespace tscgrid {

// Two-input gates that follow the netlist's own structure, or nothing past `max_gates`.
std::optional<Circuit> FactorNetlist(const Netlist& netlist, int max_gates);

}  // namespace tscgrid
