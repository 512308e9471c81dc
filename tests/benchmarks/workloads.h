#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/grouped_circuit.h"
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

// Functions of 4, 5, 7 and 10 inputs, each searched with a fixed seed for a fixed amount of
// work.
std::vector<Workload> MakeWorkloads();

// The same for the search on a sample.
struct SampledWorkload {
  std::string name;
  std::shared_ptr<const Problem> problem;
  Circuit plain;
  GroupedCircuit checked;
};

// A 14-input table, and multipliers of 16 and 35 inputs, and then the circuits in those files.
absl::StatusOr<std::vector<SampledWorkload>> MakeSampledWorkloads(
    const std::vector<std::string>& files);

}  // namespace tscgrid
