// Between parity groups and a finished circuit: a tree of XORs for each group, and over those a
// tree of two-rail cells, whose rails differ exactly if those of every group do.
#pragma once

#include <optional>

#include "common/circuit/grouped_circuit.h"
#include "common/search/mapping/quick_timer.h"
#include "common/sim/word_rows.h"

namespace tscgrid {

// Adds each inverter that an output needs, and checks it against its input.
void CheckOutputInverters(GroupedCircuit& circuit, bool in_cells);

// Gives the circuit two rails and true polarity. The tests among `words` exercise every gate that
// it adds, for which it may spend up to four more XORs on a cell. Fails if they are too few for
// that.
// With `may_leave_untested` it goes on instead, and the circuit may then be only fault-secure.
// With `cells` its gates have the form that suits them, and its trees are balanced by `clock`.
std::optional<Circuit> BuildChecker(GroupedCircuit circuit, const WordRows& words,
                                    const CellMapper* cells = nullptr, Clock clock = Clock::kDelay,
                                    bool may_leave_untested = false);

// The reverse, for any circuit with checks. What is no cell of BuildChecker's stays as logic.
GroupedCircuit RecoverGroups(Circuit circuit);

}  // namespace tscgrid
