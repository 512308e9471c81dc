// Confirms a claim by algebra over GF(2), where XOR is a sum, AND a product, and a complement
// adds 1.
#pragma once

#include <vector>

#include "check/formula.h"

namespace tscgrid::check {

// Whether the product of the literals comes to 0 once each of those vertices in turn is replaced by
// its definition. It is false too if that takes over two million terms.
bool Vanishes(const Formula& formula, const Claim& claim, const std::vector<int>& vertices);

}  // namespace tscgrid::check
