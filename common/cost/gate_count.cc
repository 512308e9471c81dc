#include "common/cost/gate_count.h"

#include <algorithm>
#include <set>

namespace tscgrid {
namespace {

class GateCount final : public CostModel {
 public:
  GateCount() : CostModel(FromGates(1)) {}

  Cost Of(const Circuit& circuit) const override {
    const auto is_hidden = [](LockRole role) { return role > LockRole::kLocked; };
    return FromGates(circuit.total_gates() - std::ranges::count_if(circuit.roles, is_hidden));
  }

 private:
  Cost OfGate(const Node& /*gate*/) const override { return FromGates(1); }
};

}  // namespace

int ComparedOutputs(const Circuit& plain) {
  std::set<Signal> drivers;
  for (const Literal output : plain.outputs) {
    if (output.signal() >= plain.first_gate()) drivers.insert(output.signal());
  }
  return static_cast<int>(drivers.size());
}

int ComparedOutputs(const Netlist& plain) {
  const std::vector<bool> is_gate = GateNets(plain);
  std::set<Net> drivers;
  for (Net net : plain.outputs) {
    while (net >= plain.input_count() && !is_gate[net] && !plain.NodeOf(net).fanins.empty())
      net = plain.NodeOf(net).fanins[0];
    if (is_gate[net] || plain.IsState(net)) drivers.insert(net);
  }
  return static_cast<int>(drivers.size());
}

const std::shared_ptr<const CostModel>& GateCountModel() {
  static const std::shared_ptr<const CostModel> kModel = std::make_shared<GateCount>();
  return kModel;
}

}  // namespace tscgrid
