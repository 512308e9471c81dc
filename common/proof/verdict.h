#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/cells/figures.h"
#include "common/circuit/fault.h"
#include "common/circuit/test_set.h"

namespace tscgrid {

// In a clocked circuit, each `word` of these is instead all the inputs from power-up, as text.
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

// For a question that may go unsettled. Unknown is never to be taken for either of the others.
enum class Truth { kYes, kNo, kUnknown };

// What a proof did not settle before its budget or its time ran out.
struct OpenQuestions {
  bool applied = false;      // Whether any word is applied at all.
  std::vector<int> outputs;  // Whether these are right.
  bool false_alarm = false;
  std::vector<Fault> faults;        // Whether these have tests.
  std::vector<Net> gates;           // Whether these are fault-secure.
  std::vector<std::string> others;  // Of a clocked circuit, as for Describe.
  bool next_state = false;          // Whether its flip-flops take their right values.
  bool tests = false;               // None were looked for.

  bool AreOnlyOfTests() const {
    return !applied && outputs.empty() && !false_alarm && gates.empty() && others.empty() &&
           !next_state;
  }
  bool empty() const { return AreOnlyOfTests() && faults.empty() && !tests; }
  // Each as it would follow "could not settle".
  std::vector<std::string> Describe(const Netlist& netlist) const;
};

// Which faults never change their own gate's output on an applied word, and words for the rest.
struct Excitations {
  std::vector<Fault> impossible;
  std::optional<Fault> unsettled;
  std::set<InputWord> witnesses;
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

  // Of a clocked circuit, whose silent errors count faults and upsets.
  bool is_clocked = false;
  int flip_flops = 0;
  std::optional<SilentError> silent_upset;  // Of the flip-flop that its fault names.
  TestSet tests;
  // A flip that is not caught within its cycle, on a word of the ports and the state. No sequence
  // need lead there.
  std::optional<SilentError> suspect;

  // Under Rules::locked, each way in which the given gates do not stand.
  std::vector<std::string> lock_breaches;

  bool too_deep = false;  // For Rules::max_depth.
  // With a library: the netlist's figures, each limit that they break, and its gates that are no
  // cells.
  std::optional<CellFigures> cells;
  std::vector<std::string> broken_limits;
  std::vector<Net> unmapped;

  // A solver finds one false alarm or silent error, and does not count them.
  bool by_solver = false;
  OpenQuestions unknown;

  // For tscgrid-check, if one was asked for and the circuit is TSC.
  std::string certificate;

  // Under all of the rules. With anything unknown, a circuit can be neither.
  bool refuted() const { return FailsOtherThanTests() || !untested.empty(); }
  bool tsc() const { return !refuted() && unknown.empty(); }

  bool FailsOtherThanTests() const { return IsUnsafe() || BreaksRules(); }
  bool IsUnsafe() const { return !wrong_outputs.empty() || false_alarms > 0 || silent_errors > 0; }
  bool BreaksRules() const {
    return !lock_breaches.empty() || too_deep || !broken_limits.empty() || !unmapped.empty();
  }
  // It is proved to be all but self-testing.
  bool fault_secure() const { return !IsUnsafe() && unknown.AreOnlyOfTests(); }
  // Whether it may be written and stored.
  bool Satisfies(const Rules& rules) const {
    return tsc() || (is_clocked && rules.accepts_untested && fault_secure() && !BreaksRules());
  }
  // Those that have no test, and those for which none was found.
  std::vector<Fault> FaultsWithoutTests() const;
  std::vector<std::string> DescribeUntested(const Netlist& netlist) const;
};

// The error for an open question, which is nobody's fault. Its code is kResourceExhausted.
absl::Status Unsettled(const std::string& question);

}  // namespace tscgrid
