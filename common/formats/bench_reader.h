#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Reads the .bench format of the ISCAS benchmarks, with ABC's LUT, gnd and vdd.
absl::StatusOr<Specification> ReadBench(Lines& lines, const ReadOptions& options);

}  // namespace tscgrid
