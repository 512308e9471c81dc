#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Whether the current line has the values of such a table, or names its buses.
bool IsTextTableRow(const Lines& lines);

// Reads a truth table whose cells stand between spaces or bars, as Logisim, Digital and Markdown
// have it.
absl::StatusOr<Specification> ReadTextTable(Lines& lines, const ReadOptions& options);

}  // namespace tscgrid
