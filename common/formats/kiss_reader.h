#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/lines.h"

namespace tscgrid {

// A state machine in KISS2, with its states numbered in binary from its reset state.
absl::StatusOr<Specification> ReadKiss(Lines& lines, const ReadOptions& options);

}  // namespace tscgrid
