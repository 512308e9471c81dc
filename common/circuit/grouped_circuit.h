// A circuit whose checker is still open: parity groups, to be joined by two-rail cells.
#pragma once

#include <vector>

#include "common/circuit/circuit.h"

namespace tscgrid {

// With no fault, the XOR of the checks is `parity`. Any other value is an alarm.
struct ParityGroup {
  std::vector<Signal> checks;
  bool parity = false;

  bool operator==(const ParityGroup&) const = default;
};

inline constexpr int kTwoRailCellGates = 6;

// One group is a single parity, and a group for each output is duplication. With none it is plain.
struct GroupedCircuit {
  Circuit logic;  // It has no checks of its own.
  std::vector<ParityGroup> groups;

  // With each group's XORs, and the cells that join the groups.
  int total_gates() const {
    int total = logic.gate_count() - (groups.empty() ? 0 : kTwoRailCellGates);
    for (const ParityGroup& group : groups)
      total += static_cast<int>(group.checks.size()) - 2 + kTwoRailCellGates;
    return total;
  }

  bool operator==(const GroupedCircuit&) const = default;
};

// The same circuit with no free gate that is unused, amounts to a literal, or is an XOR that is
// only a check. Its groups are sorted, have no constant or repeated check, and are not empty.
GroupedCircuit Compact(const GroupedCircuit& circuit);

}  // namespace tscgrid
