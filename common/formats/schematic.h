// Drawings of a netlist whose last two outputs are its rails.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"

namespace tscgrid {

// Every gate of a self-testing circuit leads to the rails, so what tells gates apart is who reads
// them directly.
enum class GateRole {
  kFunction,  // The outputs need it, and only such gates read it.
  kShared,    // The outputs need it, and the checker reads it too.
  kChecker,   // The outputs do not need it.
};

// By net. It has a meaning only for gates.
std::vector<GateRole> RolesOf(const Netlist& netlist);

std::string WriteDot(const Netlist& netlist);

// These need Graphviz.
absl::Status CheckSvgIsPossible();
absl::StatusOr<std::string> WriteSvg(const Netlist& netlist);

}  // namespace tscgrid
