// The cost model in which every gate counts one, as docs/definitions.md has it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>

#include "common/circuit/grouped_circuit.h"
#include "common/cost/cost_model.h"

namespace tscgrid {

const std::shared_ptr<const CostModel>& GateCountModel();

// For a run without a library.
constexpr Cost FromGates(int64_t gates) { return Cost(gates); }
constexpr int ToGates(Cost cost) { return static_cast<int>(cost.units()); }
constexpr std::optional<int> ToGates(std::optional<Cost> cost) {
  return cost ? std::optional(ToGates(*cost)) : std::nullopt;
}

// The gates that drive outputs. Duplication need not compare a wire, a constant or a repeated
// output.
int ComparedOutputs(const Circuit& plain);
// The same for a netlist, in which a flip-flop counts as a gate does.
int ComparedOutputs(const Netlist& plain);

constexpr int CostInGates(int gates, int flip_flops) {
  return gates + kGatesPerFlipFlop * flip_flops;
}

// The gates that duplication with a two-rail checker adds to a circuit.
constexpr int DuplicationOverhead(int plain_gates, int compared_outputs) {
  return plain_gates + kTwoRailCellGates * std::max(compared_outputs - 1, 0);
}

}  // namespace tscgrid
