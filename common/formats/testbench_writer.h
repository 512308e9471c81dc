#pragma once

#include <string>

#include "common/circuit/specification.h"
#include "common/circuit/test_set.h"

namespace tscgrid {

// One Verilog file with the netlist and a bench that forces each of its faults in turn. On the test
// words it requires right outputs and no alarm with no fault, and with each fault an alarm on some
// word and no silent error on any. It prints PASS, or ends in $fatal.
std::string WriteTestbench(const Specification& specification, const Netlist& netlist,
                           const TestSet& tests);

}  // namespace tscgrid
