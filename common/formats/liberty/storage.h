#pragma once

#include <optional>
#include <vector>

#include "common/circuit/library.h"
#include "common/formats/liberty/syntax.h"

namespace tscgrid::liberty {

// What an `ff` group says, with no timing. Nothing unless its clock, its clear and its preset are
// each one of the pins.
std::optional<Cell::Storage> ReadStorage(const Group& ff, const std::vector<Cell::Pin>& inputs);

}  // namespace tscgrid::liberty
