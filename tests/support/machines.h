// Clocked circuits for tests, and a judge of them that shares nothing with the prover.
#pragma once

#include <string>
#include <vector>

#include "common/circuit/fault.h"
#include "common/circuit/specification.h"
#include "common/circuit/test_set.h"

namespace tscgrid {

// BLIF, from a property's inputs. The clock is "clk". It has initial values, or else "rst" resets
// every flip-flop while it is 1, at once or at the clock's edge.
std::string DrawMachine();

// Changes a node, or a flip-flop's data, initial value or reset.
void DamageMachine(Netlist& netlist);

struct PlainVerdict {
  bool is_secure = false;       // It is right, has no false alarm, and is fault-secure.
  std::vector<Fault> untested;  // Only if it is secure.
};

// Follows every pair of states under every fault, one input word at a time. The specification is
// as DrawMachine makes them.
PlainVerdict ExplorePlainly(const Specification& specification, const Netlist& result);

// The outputs in each cycle from the initial values. The words leave out the clock.
std::vector<InputWord> Simulate(const Netlist& netlist, const std::vector<InputWord>& words);

}  // namespace tscgrid
