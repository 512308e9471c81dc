#include "common/cost/cost_model.h"

#include "common/circuit/conversion.h"
#include "common/search/memetic/memetic.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

// A second model, to show that the search needs nothing else.
class DearXors final : public CostModel {
 public:
  DearXors() : CostModel(Cost(20)) {}

  using CostModel::Of;
  Cost Of(const Circuit& circuit) const override {
    Cost sum = (circuit.total_gates() - circuit.gate_count()) * Price(kXor);
    for (const Gate& gate : circuit.gates) sum += Price(gate.function);
    return sum;
  }

 private:
  static Cost Price(Function f) { return Cost(f == kXor || f == kXnor ? 50 : 10); }
  Cost OfGate(const Node& gate) const override {
    return Price(static_cast<Function>(LocalFunction(gate).chunks()[0]));
  }
};

TEST(GateCount, AgreesOnACircuitAndItsNetlist) {
  ForAll(200, [] {
    const Circuit circuit = DrawCircuit(Draw(1, 6), 20);
    const Cost cost = GateCountModel()->Of(ToNetlist(circuit, PortsOf(circuit)));
    Require(cost == GateCountModel()->Of(circuit), "one cost for both forms");
    Require(ToGates(cost) == circuit.gate_count(), "the number of gates");
  });
}

TEST(CostModel, ASecondOneSteersTheSearchAndScoresItsFinds) {
  const auto problem = MakeProblem(Example("compare3.blif"));
  const WordSet words(problem->behaviour(), ScrambledWords(problem->prover().applied()));
  const DearXors dear;
  const auto price_of_best = [&](const CostModel& model, uint64_t seed) {
    const auto strategy = NewMemeticStrategy(problem->seed(), words, model, {});
    const auto island = strategy->NewIsland(seed);
    Search(*island, 200'000);
    const Netlist netlist =
        ToNetlist(Must(strategy->Decode(island->Best())), problem->specification());
    EXPECT_TRUE(Must(problem->prover().Prove(netlist)).tsc());
    EXPECT_EQ(island->best_cost(), model.Of(netlist));
    return dear.Of(netlist);
  };
  Cost steered;
  Cost unsteered;
  for (uint64_t seed = 1; seed <= 3; ++seed) {
    steered += price_of_best(dear, seed);
    unsteered += price_of_best(*GateCountModel(), seed);
  }
  EXPECT_LT(steered.units(), unsteered.units());
}

}  // namespace
}  // namespace tscgrid
