#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// Reads a truth table as a spreadsheet saves it. `text` is from DecodeText.
absl::StatusOr<Specification> ReadCsv(const std::string& source, absl::string_view text,
                                      const ReadOptions& options);

}  // namespace tscgrid
