// Partition crossover: of two circuits that behave alike, it takes the cheaper in each place where
// they differ. So gains that were made apart add up.
#pragma once

#include <optional>

#include "common/base/random.h"
#include "common/search/rewiring/surcharges.h"
#include "common/search/rewiring/window.h"

namespace tscgrid {

// The window's circuit with those patches of the donor that make it cheaper, or nothing if none
// does. Each is confirmed as a move is, so a donor that is wrong does no harm. With surcharges the
// circuits are plain. Both are compact.
std::optional<GroupedCircuit> Recombine(const Window& window, const GroupedCircuit& donor,
                                        std::optional<Surcharges> plain, Random& random);

}  // namespace tscgrid
