#pragma once

#include <string>

#include "common/circuit/specification.h"
#include "common/circuit/test_set.h"

namespace tscgrid {

// One Verilog file with a clocked netlist, its specification and a bench. With no fault the two
// must agree on every sequence, with no alarm. Each fault that has a test must raise the alarm on
// it, and neither that nor an upset may make an output wrong before. It prints PASS, or ends in
// $fatal.
std::string WriteClockedTestbench(const Specification& specification, const Netlist& netlist,
                                  const TestSet& tests);

}  // namespace tscgrid
