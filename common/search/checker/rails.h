// Settles what a Circuit leaves open, so that it can be written as gates.
#pragma once

#include <optional>

#include "common/circuit/circuit.h"
#include "common/cost/cost_model.h"
#include "common/sim/simulator.h"

namespace tscgrid {

// Gives a tidy circuit's outputs true polarity, by flipping gates.
Circuit TruePolarity(Circuit circuit);

// Gives a tidy circuit true polarity and two complementary rails, from at most two checks. It costs
// an inverter only when both rails are ports that are equal.
Circuit SettlePolarity(Circuit circuit);

// Folds the checks of a tidy circuit, which `simulator` has loaded, into two rails by a shallow
// tree of XORs, and settles polarity. No XOR in the tree is constant, so the result is TSC if the
// circuit was. Fails if there is no such tree.
std::optional<Circuit> BuildRails(const Circuit& circuit, const Simulator& simulator);

// The cost of what BuildRails gives, usually in a small part of its time.
std::optional<Cost> CostWithRails(const Circuit& circuit, const Simulator& simulator,
                                  const CostModel& model);

}  // namespace tscgrid
