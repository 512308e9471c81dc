#include "common/cost/gate_count.h"

namespace tscgrid {
namespace {

class GateCount final : public CostModel {
 public:
  GateCount() : CostModel(FromGates(1)) {}

  Cost Of(const Circuit& circuit) const override { return FromGates(circuit.total_gates()); }

 private:
  Cost OfGate(const Node& /*gate*/) const override { return FromGates(1); }
};

}  // namespace

const std::shared_ptr<const CostModel>& GateCountModel() {
  static const std::shared_ptr<const CostModel> kModel = std::make_shared<GateCount>();
  return kModel;
}

}  // namespace tscgrid
