#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// Puts someone's netlist into the order that the prover wants: the specification's ports, then two
// rails. Ports are matched by name, and those that are left by position. `rails` names two ports;
// without it they are the last two outputs that the specification does not name. With a library,
// extra inputs that nothing reads are power ports, and go. A netlist with the wrong number of ports
// is left for the prover to refuse.
absl::StatusOr<Netlist> AlignPorts(const Specification& specification, Netlist netlist,
                                   const std::vector<std::string>& rails);

}  // namespace tscgrid
