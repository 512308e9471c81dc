#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Reads one flat, combinational BLIF model, with its .exdc section if it has one. Anything else is
// an error with file, line and cause.
absl::StatusOr<Specification> ReadBlif(Lines& lines);

}  // namespace tscgrid
