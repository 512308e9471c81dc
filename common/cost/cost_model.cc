#include "common/cost/cost_model.h"

#include "common/circuit/depth.h"

namespace tscgrid {

Cost CostModel::Of(const Netlist& netlist) const {
  return Of(netlist, std::vector<bool>(netlist.net_count(), true));
}

Cost CostModel::Of(const Netlist& netlist, const std::vector<bool>& nets) const {
  const std::vector<bool> is_gate = GateNets(netlist);
  Cost sum;
  for (Net net = 0; net < netlist.net_count(); ++net) {
    if (!nets[net] || net < netlist.port_count()) continue;
    if (netlist.IsState(net)) {
      sum += OfFlipFlop(netlist.flip_flops[net - netlist.port_count()]);
    } else if (is_gate[net] ||
               (netlist.NodeOf(net).is_ideal && netlist.NodeOf(net).cell != nullptr)) {
      sum += OfGate(netlist.NodeOf(net));
    }
  }
  return sum;
}

Score CostModel::ScoreOf(const Circuit& circuit) const { return {Of(circuit), Depth(circuit)}; }

}  // namespace tscgrid
