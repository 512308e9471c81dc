// One cycle of a clocked netlist as combinational logic, which is the form that all proofs take.
//
//   stored ─▶ reset? ─▶ buffer ─▶ the gates ─▶ buffer ─▶ reset? ─▶ next
//
// The two buffers carry the faults of a flip-flop's output and data. An asynchronous reset is an
// ideal choice at either end. tscgrid-check builds the same nodes, under the same names.
#pragma once

#include <vector>

#include "common/circuit/fault.h"
#include "common/circuit/specification.h"

namespace tscgrid::clocked {

// A value for each flip-flop, as a word has for each input.
using State = InputWord;

struct TransitionLogic {
  // `clock` is the port that it leaves out.
  TransitionLogic(const Netlist& given, Net clock);

  // The same fault among the nets of `netlist`.
  Fault Site(const Fault& fault) const;
  Net NextOf(int bit) const { return netlist.outputs[outputs + bit]; }

  // Its inputs are the ports and then the stored bits, and its outputs end with the next bits.
  Netlist netlist;
  int inputs;
  int bits;
  int outputs;
  State initial;  // With 0 where none is known.
  std::vector<std::string> bit_names;
  std::vector<Net> places;        // By net of the given netlist, or kNoNet in the clock's tree.
  std::vector<Net> data_buffers;  // By bit.
};

// How a specification starts, by the inputs of its transition logic.
struct Startup {
  explicit Startup(const Specification& specification);

  bool has_reset() const { return !resets.empty(); }

  std::vector<InputLevel> resets;
  bool from_initial_values;
  InputWord reset_word;  // With 0 on all other inputs.
};

}  // namespace tscgrid::clocked
