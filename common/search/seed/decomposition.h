#pragma once

#include <optional>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// How a function is split on an input x into the halves f0 and f1.
enum class Expansion {
  kShannon,        // x ? f1 : f0
  kPositiveDavio,  // f0 ^ x·(f0 ^ f1)
  kNegativeDavio,  // f1 ^ x'·(f0 ^ f1)
};

// Two-input gates made from the truth tables alone, or nothing past `max_gates`. `order` lists
// every input, the last to be split on first.
std::optional<Circuit> Decompose(const Behaviour& behaviour, const std::vector<int>& order,
                                 Expansion expansion, int max_gates);

}  // namespace tscgrid
