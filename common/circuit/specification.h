#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/circuit/library.h"
#include "common/circuit/module_interface.h"
#include "common/circuit/netlist.h"
#include "common/circuit/truth_table.h"

namespace tscgrid {

// A latch or flip-flop that was cut out, by the names of the ports that took its place. The text
// that goes to a grid says only how many there are, so there these are empty.
struct Register {
  std::string state;              // An input.
  std::vector<std::string> pins;  // Outputs: its data, and then its enables and resets.

  bool operator==(const Register&) const = default;
};

struct InputLevel {
  Net input = 0;
  bool level = true;

  bool operator==(const InputLevel&) const = default;
};

// What a result has to compute, whichever format it came from.
struct Specification {
  Netlist function;
  // Has the function's inputs and outputs. Where its output is 1, the function's is free.
  std::optional<Netlist> dont_care;
  // False when the file named no such ports and the reader made the names up.
  bool names_inputs = true;
  bool names_outputs = true;
  // False for a table of values, which has no gates to lock.
  bool has_gates = true;
  // The input words that occur in service, if not all do.
  std::optional<Cover> occurring;
  std::vector<Register> registers;
  // Of a clocked function. Its flip-flops name the asynchronous ones.
  std::vector<InputLevel> synchronous_resets;
  ModuleInterface interface;
  // The cells that a result must be made of, if any.
  std::shared_ptr<const Library> library;
  // The rest does not travel to a grid.
  // What the reader ignored or assumed.
  std::vector<std::string> notes;
  // Where the function may not be what its author meant. Each starts with its place.
  std::vector<std::string> warnings;
  std::vector<std::string> files;  // All that were read.
};

// A specification on every input word.
struct Behaviour {
  struct Output {
    TruthTable ones;  // Words on which the output must be 1.
    TruthTable care;  // Words on which it is specified.
  };

  int inputs = 0;
  std::vector<Output> outputs;

  // The words that specify at least one output.
  TruthTable CareWords() const;
};

// The rules that a result is judged by, beyond the definition of TSC.
struct Rules {
  bool locked = false;            // The specification's gates stand unchanged.
  bool care_words = false;        // Only words that specify some output are applied.
  bool free_elsewhere = false;    // Outputs are free on words that do not occur.
  bool accepts_untested = false;  // A clocked result need only be fault-secure.
  std::optional<int> max_depth;
  // The rest are for cells. Delays are in picoseconds.
  std::optional<double> max_delay;
  std::optional<double> max_alarm_delay;
  std::optional<int> max_fanout;

  // For the rails.
  std::optional<double> AlarmLimit() const { return max_alarm_delay ? max_alarm_delay : max_delay; }
  bool HasLimits() const { return max_depth || AlarmLimit() || max_fanout; }
};

// Fails if the rules ask for gates, input words or a library that the specification does not have.
absl::Status CheckRules(const Specification& specification, const Rules& rules);

Behaviour Tabulate(const Specification& specification, const Rules& rules = {});

TruthTable AppliedWords(const Specification& specification, const Behaviour& behaviour,
                        const Rules& rules);

}  // namespace tscgrid
