// SAT sweeping: puts a specification and a netlist into one graph, and merges the nets that it
// proves equal. Two forms of one multiplier defeat a solver that is asked about their outputs, but
// not one that works its way up through the signals that they have in common.
#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "common/circuit/specification.h"
#include "common/proof/sat/region.h"
#include "common/proof/sat/step.h"

namespace tscgrid::sat {

// Just the inputs, the applied words and the care of each output.
Encoding EncodeRules(const Specification& specification, const Rules& rules);

// Adds the netlist to those as it is, with no merging.
Encoding EncodeNetlist(Encoding rules, const Topology& topology);

struct Sweep {
  Encoding encoding;
  std::vector<Outcome> wrong_outputs;  // By output: whether it is ever wrong.
  std::string certificate;
};

// Merges the nets that lead to outputs, and those that `also` marks. `open` counts the outputs
// down.
Sweep SweepAndCompare(const Specification& specification, const Rules& rules,
                      const Topology& topology, absl::FunctionRef<bool(Net)> also,
                      const Effort& effort, std::atomic<int>& open);

}  // namespace tscgrid::sat
