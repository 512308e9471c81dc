// Clocks, resets and where a clocked circuit starts. docs/clocked.md has the definitions.
#pragma once

#include <optional>
#include <vector>

#include "common/circuit/specification.h"

namespace tscgrid {

// The input at whose level `net` is at `level`, if only buffers and inverters lie between.
std::optional<InputLevel> TraceToInput(const Netlist& netlist, Net net, bool level);

// The value of a net that is a constant, or comes from one through buffers and inverters.
std::optional<bool> TraceToConstant(const Netlist& netlist, Net net);

// For a clocked netlist: the port, and the level that its active edge goes to.
InputLevel ClockOf(const Netlist& netlist);

// The port that resets the flip-flop asynchronously, if any does.
std::optional<InputLevel> AsynchronousResetOf(const Netlist& netlist, const FlipFlop& flip_flop);

// All the ports that are held for a reset, synchronous or not.
std::vector<InputLevel> ResetsOf(const Specification& specification);

// Whether it may run with no reset, from its initial values. Those that are not known are then 0.
bool StartsFromInitialValues(const Specification& specification);

// The outputs, and then each flip-flop's data.
std::vector<Net> LogicEnds(const Netlist& netlist);

// Says for each net whether it leads to one of the first `outputs` outputs, in any number of
// cycles.
std::vector<bool> NetsInfluencing(const Netlist& netlist, int outputs);

// The same gates with no flip-flops. The outputs are the first `outputs`, then the data of the
// flip-flops, then the rest.
Netlist LogicOf(Netlist netlist, int outputs);

}  // namespace tscgrid
