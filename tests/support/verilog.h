// Verilog for tests of its reader.
#pragma once

#include <string>

namespace tscgrid {

// The Yosys that has read_slang, as tests/run installs it. Empty on a processor that it is not for.
std::string SlangYosys();

struct DrawnModule {
  // The module m, with the inputs a, b and c of seven bits in all, and the output y of 24.
  std::string text;
  bool is_two_valued = true;    // Nothing in it can give a simulator an x or a z.
  bool tests_unknowns = false;  // An `if` or an === may be given one, and make a 0 or a 1 of it.
};

// Draws from a property's inputs.
DrawnModule DrawModule();

}  // namespace tscgrid
