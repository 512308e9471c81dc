#pragma once

#include <string>

#include "common/formats/design.h"

namespace tscgrid {

// For an instance of one of Yosys's registers, such as $_DFFE_PN0P_, or of iCE40's. Its `table` may
// be its initial value.
Storage StorageOfBuiltin(const Part& instance);

// Yosys's name for a flip-flop with an asynchronous reset.
std::string BuiltinTypeOf(const FlipFlop& flip_flop);

}  // namespace tscgrid
