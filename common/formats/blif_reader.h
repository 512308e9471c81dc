#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Reads BLIF, flat or hierarchical, with the top model's .exdc section if it has one.
absl::StatusOr<Specification> ReadBlif(Lines& lines, const ReadOptions& options);

}  // namespace tscgrid
