#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/search/problem/problem.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// A circuit of the kind that a search spends its time on: TSC, and some way into being shrunk.
struct Workload {
  std::string name;
  std::shared_ptr<const Problem> problem;
  WordSet words;
  Circuit circuit;  // With its two rails.
};

// Functions of 4, 5, 7, 10 and 14 inputs, each searched with a fixed seed for a fixed amount of
// work.
std::vector<Workload> MakeWorkloads();

}  // namespace tscgrid
