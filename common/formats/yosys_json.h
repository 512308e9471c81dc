#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// Reads what Yosys's write_json gives for a design of its own one-bit cells. Lines in errors are
// those of the Verilog, `source`.
absl::StatusOr<Specification> ReadYosysJson(const std::string& source, const std::string& json,
                                            const ReadOptions& options);

}  // namespace tscgrid
