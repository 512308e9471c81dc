#pragma once

#include <stop_token>
#include <vector>

#include "common/base/random.h"
#include "common/search/rewiring/window.h"

namespace tscgrid {

struct Irredundant {
  Circuit circuit;
  std::vector<InputWord> tests;  // For faults that the window's words missed.
};

// Takes out of a whole plain circuit, of any size, what no output needs. A duplicate is
// self-testing only if every fault of one copy can reach an output. A question that is too hard
// leaves its gate.
Irredundant RemoveRedundancies(const Window& window, Random& random, const std::stop_token& stop);

}  // namespace tscgrid
