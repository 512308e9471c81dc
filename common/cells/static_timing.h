// Static timing analysis of a mapped netlist, with ideal inputs, unloaded ports and the library's
// default wire load.
#pragma once

#include <optional>
#include <vector>

#include "common/circuit/library.h"

namespace tscgrid {

// When each output has settled, and then how soon each flip-flop could be clocked again, in
// picoseconds from an ideal clock edge. Nothing if some gate or flip-flop is no cell with tables.
std::optional<std::vector<double>> ArrivalTimes(const Netlist& netlist, const WireLoad& wire_load);

// The most pins and ports on any one net, but for the constants.
int LargestFanout(const Netlist& netlist);

}  // namespace tscgrid
