// Instances of the cells of the user's library.
#pragma once

#include <optional>
#include <vector>

#include "common/circuit/library.h"
#include "common/formats/design.h"

namespace tscgrid {

// Puts nodes and registers in place of the model's instances of library cells. Power pins are
// passed over. So is an instance that has nothing else and that `is_model` does not know, as a
// filler or a tap may be in no Liberty file. With `exact_gates`, a cell that is no gate, constant
// or register is an error.
absl::Status ResolveLibraryCells(const Library& library, bool exact_gates, const Places& places,
                                 absl::FunctionRef<bool(const std::string&)> is_model,
                                 Model& model);

}  // namespace tscgrid
