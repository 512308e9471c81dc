#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Reads an espresso PLA of binary variables. Anything else is an error with file, line and cause.
absl::StatusOr<Specification> ReadPla(Lines& lines, const ReadOptions& options);

}  // namespace tscgrid
