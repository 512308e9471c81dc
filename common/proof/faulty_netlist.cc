#include "common/proof/faulty_netlist.h"

#include <algorithm>

namespace tscgrid {

void FaultyNetlist::ChooseGate(Net gate) {
  for (const Net net : cone_) slots_[net] = kGood;
  cone_.clear();
  for (Net net = gate; net < netlist_.net_count(); ++net) {
    const std::vector<Net>& fanins = netlist_.NodeOf(net).fanins;
    if (net == gate ||
        std::any_of(fanins.begin(), fanins.end(), [this](Net fanin) { return MayDiffer(fanin); })) {
      slots_[net] = static_cast<int>(cone_.size());
      cone_.push_back(net);
    }
  }
  if (bad_.size() < cone_.size()) bad_.resize(cone_.size(), good_[gate]);
}

void FaultyNetlist::Inject(const Fault& fault) {
  EvaluateFaultyGate(netlist_, fault, good_, bad_[0]);
  for (size_t i = 1; i < cone_.size(); ++i) {
    const Node& node = netlist_.NodeOf(cone_[i]);
    operands_.clear();
    for (const Net fanin : node.fanins) operands_.push_back(&Value(fanin));
    EvaluateCover(node.cover, operands_, bad_[i]);
  }
}

}  // namespace tscgrid
