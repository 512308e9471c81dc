#include "common/search/mapping/area_estimate.h"

#include <algorithm>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

int ShareOfTypical(double share) { return static_cast<int>(share * kTypicalPrice); }

}  // namespace

AreaEstimate::AreaEstimate(const PatternTable& patterns)
    : CostModel(Cost(static_cast<int>(tuning::kEstimateUnit *
                                      (patterns.any_xor().price + kTypicalPrice) / 2))),
      xor_price_(patterns.any_xor().price),
      inverter_price_(patterns.inverter().price) {}

Cost AreaEstimate::Of(const Circuit& circuit) const {
  // By signal: 1 for a pin of an AND, and more for any other use.
  thread_local std::vector<int> uses;
  uses.assign(circuit.signal_count(), 0);
  for (const Literal output : circuit.outputs) uses[output.signal()] += 2;
  for (const Signal check : circuit.checks) uses[check] += 2;
  const int outer = ShareOfTypical(tuning::kOuterAndEstimate),
            inner = ShareOfTypical(tuning::kInnerAndEstimate);
  int64_t price = int64_t{xor_price_} * (circuit.total_gates() - circuit.gate_count());
  for (Signal s = circuit.signal_count() - 1; s >= circuit.first_gate(); --s) {
    const Gate& gate = circuit.GateOf(s);
    const bool is_and = !IsLinear(gate.function);
    price += is_and                  ? (uses[s] == 1 ? inner : outer)
             : gate.has_two_inputs() ? xor_price_
                                     : inverter_price_;
    uses[gate.a] += is_and ? 1 : 2;
    uses[gate.b] += is_and ? 1 : 2;
  }
  return Cost(price);
}

Cost AreaEstimate::OfGate(const Node& gate) const {
  if (gate.fanins.size() == 1) return Cost(inverter_price_);
  return Cost(LocalFunction(gate).Count() % 2 == 0 ? xor_price_
                                                   : ShareOfTypical(tuning::kOuterAndEstimate));
}

}  // namespace tscgrid
