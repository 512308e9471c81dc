// One `cell` group.
#pragma once

#include "common/formats/liberty/quantities.h"

namespace tscgrid::liberty {

// A cell that is well formed but of no known kind, such as a memory, is Cell::Kind::kOther.
absl::StatusOr<Cell> ReadCell(const Group& cell, const Group& library,
                              const Quantities& quantities);

}  // namespace tscgrid::liberty
