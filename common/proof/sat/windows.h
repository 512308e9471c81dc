// Takes a checker apart, so that a solver never meets its long sums.
//
// The XOR of the rails is a sum of two nets. Going down the netlist, a run of nodes can often be
// taken out of that sum: if the sum's nets among them add up, whatever the run's inputs are, to a
// sum of those inputs, they can be replaced by it. Such a run is a window. Because that holds for
// all inputs, it holds under any fault further up. So a flip inside a window changes the XOR of the
// rails exactly when it changes the sum of that window's own nets.
#pragma once

#include <stop_token>
#include <vector>

#include "common/circuit/netlist.h"
#include "common/proof/sat/graph.h"

namespace tscgrid::sat {

struct Window {
  Net begin = 0;
  Net end = 0;
  std::vector<Net> sum;
};

struct Unravelling {
  // They cover all nodes, last first. The final one is whatever could not be taken apart, which may
  // be nothing. Its sum may have inputs too, and with `parity` it is the XOR of the rails.
  std::vector<Window> windows;
  bool parity = false;
};

// The last two outputs are the rails.
Unravelling Unravel(const Netlist& netlist, const std::stop_token& stop);

// Sets the edges in `nets` of the nodes from `begin` to `end`, with a new variable for each other
// net that they read. Gives those nets, in the order of the variables.
std::vector<Net> AddCutOff(const Netlist& netlist, Net begin, Net end, Graph& graph,
                           std::vector<Edge>& nets);

}  // namespace tscgrid::sat
