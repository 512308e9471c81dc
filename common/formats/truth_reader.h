#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Reads the IWLS contest's format: a line for each output, with its value on every input word, the
// word of all ones first. The first input is the least significant.
absl::StatusOr<Specification> ReadTruth(Lines& lines);

}  // namespace tscgrid
