#pragma once

#include <string>
#include <vector>

#include "common/input/verilog/tokens.h"

namespace tscgrid::verilog {

// Warnings of a module's combinational `always` blocks in which a simulator keeps an old value,
// while synthesis, and so tscgrid, takes the current one: a signal that is missing from the
// sensitivity list, or a variable that is read before the block sets it.
std::vector<std::string> FindProcessHazards(const SourceFiles& sources, TokenSpan module);

}  // namespace tscgrid::verilog
