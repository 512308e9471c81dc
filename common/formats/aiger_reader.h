#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// Reads AIGER: binary as the file has it, or ASCII from DecodeText. An inverted edge is part of the
// gate that reads it, and an inverted output takes an inverter.
absl::StatusOr<Specification> ReadAiger(const std::string& source, absl::string_view bytes,
                                        const ReadOptions& options);

}  // namespace tscgrid
