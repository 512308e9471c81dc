#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/circuit/netlist.h"

namespace tscgrid {

// One wire of one gate, stuck at a value. A flip-flop goes by its output, and its data is pin 0.
struct Fault {
  Net gate = 0;
  std::optional<int> pin;  // An input of the gate, from 0. Nothing means its output.
  bool stuck_at = false;

  bool operator==(const Fault&) const = default;
};

// Both faults on the gate's output, then both on each of its inputs.
std::vector<Fault> FaultsOf(const Netlist& netlist, Net gate);

// Those of the flip-flops, and then of the gates.
std::vector<Fault> AllFaults(const Netlist& netlist);

// Sets `result` to the output of the faulty gate, given the `good` value of every net.
void EvaluateFaultyGate(const Netlist& netlist, const Fault& fault,
                        const std::vector<TruthTable>& good, TruthTable& result);

// Such as "gate 'sum' input 2 ('carry') stuck-at-1".
std::string Describe(const Fault& fault, const Netlist& netlist);

}  // namespace tscgrid
