// Files of input words: one a line, first input first.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"

namespace tscgrid {

// A cube for each line. '-' stands for both values, and gaps, commas and '_' are ignored. The first
// line may instead have the inputs' names, in order.
absl::StatusOr<Cover> ParseWordList(const std::string& source, std::string bytes,
                                    const std::vector<std::string>& inputs);

}  // namespace tscgrid
