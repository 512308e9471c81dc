// The combinational problem that a code poses: its logic, and the words on which that matters.
#pragma once

#include <optional>

#include "common/search/clocked/state_layout.h"
#include "common/search/clocked/state_table.h"

namespace tscgrid {

// What the code's bits mean. With neither, the logic has its right ports and names, and is right
// only if no bit is dropped or recoded.
struct StateMeaning {
  const clocked::StateSpace* space = nullptr;
  const StateTable* table = nullptr;
};

// Its outputs are the specification's, and then the data of each bit.
Specification LogicFor(const StateLayout& layout, const StateMeaning& meaning);

// On the same inputs: whether the word is applied, and then whether each output is specified.
// Unless it `trusts_check_bits`, outputs must be right whatever those hold.
Netlist ConditionsFor(const StateLayout& layout, const StateMeaning& meaning,
                      bool trusts_check_bits);

// The flip-flops in a state of the specification.
InputWord Encoded(const StateLayout& layout, const StateMeaning& meaning,
                  const clocked::State& state);

}  // namespace tscgrid
