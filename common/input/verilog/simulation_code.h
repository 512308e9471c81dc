#pragma once

#include "common/input/verilog/tokens.h"

namespace tscgrid::verilog {

// Takes out what only watches a simulation and sets no signal: assertions, coverage, $display and
// its like, and whatever is left with nothing to do. It also takes out `unique` and `priority`,
// which a simulator only checks, while Yosys takes them as leave to change the function.
void RemoveSimulationCode(Tokens& tokens);

// Puts an item that does nothing in place of the tokens from `begin` to before `end`.
void EraseItem(Tokens& tokens, size_t begin, size_t end);

}  // namespace tscgrid::verilog
