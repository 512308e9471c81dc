#include "common/circuit/fault.h"

#include <algorithm>
#include <iterator>

#include "absl/strings/str_cat.h"
#include "common/circuit/library.h"

namespace tscgrid {

std::vector<Fault> FaultsOf(const Netlist& netlist, Net gate) {
  std::vector<Fault> faults = {{gate, std::nullopt, false}, {gate, std::nullopt, true}};
  const size_t pins = netlist.IsState(gate) ? 1 : netlist.NodeOf(gate).fanins.size();
  for (size_t pin = 0; pin < pins; ++pin) {
    faults.push_back({gate, pin, false});
    faults.push_back({gate, pin, true});
  }
  return faults;
}

std::vector<Fault> AllFaults(const Netlist& netlist) {
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<Fault> faults;
  for (Net net = netlist.port_count(); net < netlist.net_count(); ++net) {
    if (is_gate[net] || netlist.IsState(net))
      std::ranges::copy(FaultsOf(netlist, net), std::back_inserter(faults));
  }
  return faults;
}

void EvaluateFaultyGate(const Netlist& netlist, const Fault& fault,
                        const std::vector<TruthTable>& good, TruthTable& result) {
  const TruthTable stuck(result.inputs(), fault.stuck_at);
  if (!fault.pin) {
    result = stuck;
    return;
  }
  const Node& node = netlist.NodeOf(fault.gate);
  std::vector<const TruthTable*> operands;
  for (const Net fanin : node.fanins) operands.push_back(&good[fanin]);
  operands[*fault.pin] = &stuck;
  EvaluateCover(node.cover, operands, result);
}

std::string Describe(const Fault& fault, const Netlist& netlist) {
  if (netlist.IsState(fault.gate)) {
    return absl::StrCat("flip-flop '", netlist.NameOf(fault.gate),
                        fault.pin ? "' data" : "' output", " stuck-at-", fault.stuck_at ? 1 : 0);
  }
  const Node& node = netlist.NodeOf(fault.gate);
  std::string wire = "output";
  if (fault.pin) {
    wire = absl::StrCat("input ",
                        node.cell != nullptr && node.cell->IsGate()
                            ? node.cell->inputs[*fault.pin].name
                            : absl::StrCat(*fault.pin + 1),
                        " ('", netlist.NameOf(node.fanins[*fault.pin]), "')");
  }
  return absl::StrCat(node.cell != nullptr ? node.cell->name : "gate", " '", node.name, "' ", wire,
                      " stuck-at-", fault.stuck_at ? 1 : 0);
}

}  // namespace tscgrid
