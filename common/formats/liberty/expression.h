// The Boolean expressions of Liberty's `function` attribute.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "common/circuit/truth_table.h"

namespace tscgrid::liberty {

// As a function of `variables`, of which there are at most kMaxCellInputs. Inversion (! and ')
// binds first, then XOR (^), then AND (*, & or a space), then OR (+ or |). Fails with kNotFound if
// it has another name, and otherwise with an error that has no place.
absl::StatusOr<TruthTable> Evaluate(absl::string_view expression,
                                    const std::vector<std::string>& variables);

}  // namespace tscgrid::liberty
