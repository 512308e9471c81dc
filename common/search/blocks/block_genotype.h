// Encoding B, in which the first release stored large circuits, and its workers still claim them.
// The seed is cut into regions, and each has a block: a small circuit with its own checks.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/truth_table.h"
#include "common/search/island/strategy.h"

namespace tscgrid {

// Takes untrusted bytes, and gives the blocks as one circuit, with all their checks.
absl::StatusOr<Circuit> DecodeBlocks(const Genotype& genotype, const Circuit& seed);

// Gives that circuit the very rails that the first release does, if `sample` is that release's
// words.
absl::StatusOr<Circuit> FinishBlocks(const Circuit& whole, const std::vector<InputWord>& sample);

}  // namespace tscgrid
