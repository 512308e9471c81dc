#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/circuit/fault.h"

namespace tscgrid {

struct WrongOutput {
  int output = 0;
  InputWord word;
};

// On `word`, the fault corrupts `output` and the rails still differ.
struct SilentError {
  Fault fault;
  InputWord word;
  int output = 0;
};

struct Verdict {
  int gates = 0;
  int wide_gates = 0;  // Gates with more than two inputs.
  int depth = 0;
  int faults = 0;

  // With no fault.
  std::vector<WrongOutput> wrong_outputs;  // One word for each output that is ever wrong.
  int64_t false_alarms = 0;                // Words on which the rails are equal.
  std::optional<InputWord> false_alarm;

  // Self-testing: faults that no applied word signals.
  std::vector<Fault> untested;
  std::set<InputWord> witnesses;  // Between them, these signal all the others.

  // Fault-secure: pairs of a fault and a word that corrupt an output with no alarm.
  int64_t silent_errors = 0;
  std::optional<SilentError> silent_error;

  // Under Rules::locked, each way in which the given gates do not stand.
  std::vector<std::string> lock_breaches;

  bool too_deep = false;  // For Rules::max_depth.

  // A solver finds one false alarm or silent error, and does not count them.
  bool by_solver = false;
  // Questions that it could not settle within its budget, each as it would follow "could not
  // settle".
  std::vector<std::string> unknown;

  // Under all of the rules. With anything unknown, a circuit can be neither.
  bool refuted() const {
    return !wrong_outputs.empty() || false_alarms > 0 || !untested.empty() || silent_errors > 0 ||
           !lock_breaches.empty() || too_deep;
  }
  bool tsc() const { return !refuted() && unknown.empty(); }
};

}  // namespace tscgrid
