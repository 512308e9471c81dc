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
    if (is_gate[net] && nets[net]) sum += OfGate(netlist.NodeOf(net));
  }
  return sum;
}

Score CostModel::ScoreOf(const Circuit& circuit) const { return {Of(circuit), Depth(circuit)}; }

}  // namespace tscgrid
