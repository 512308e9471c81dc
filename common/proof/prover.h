// The trusted path. The prover injects every fault on every applied word, takes no shortcut from
// one fault to another, and shares no logic with the simulator.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"
#include "common/proof/fault.h"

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

  // Under all of the rules.
  bool tsc() const {
    return wrong_outputs.empty() && false_alarms == 0 && untested.empty() && silent_errors == 0 &&
           lock_breaches.empty() && !too_deep;
  }
};

// Judges netlists against one specification. Thread-safe.
class Prover {
 public:
  Prover(Specification specification, Rules rules);

  // `result` has the specification's ports in order, then two rails. Fails with kInvalidArgument
  // if the ports do not fit; a circuit that is not TSC is a verdict, not a failure. Fails with
  // kCancelled soon after `stop` is requested.
  absl::StatusOr<Verdict> Prove(const Netlist& result, const std::stop_token& stop = {}) const;

  // On no words at all, anything would pass. Prove checks this too.
  absl::Status CheckSomeWordIsApplied() const;

  // Whether a netlist with just the specification's ports computes the specified function.
  bool ComputesFunction(const Netlist& plain) const;

  // Words that specify no output and are applied all the same, so that self-testing may need them.
  int64_t AppliedFreeWords() const { return (applied_ & ~behaviour_.CareWords()).Count(); }

  // Applied words, in a fixed random order.
  std::vector<InputWord> SampleWords(int most) const;

  // What a reader of the result must know about the scope of the proof, a sentence each.
  std::vector<std::string> Caveats() const;

  const Specification& specification() const { return specification_; }
  const Behaviour& behaviour() const { return behaviour_; }
  const TruthTable& applied() const { return applied_; }

 private:
  absl::Status CheckPorts(const Netlist& result) const;
  std::vector<WrongOutput> FindWrongOutputs(const Netlist& netlist,
                                            const std::vector<TruthTable>& values) const;

  Specification specification_;
  Rules rules_;
  Behaviour behaviour_;
  TruthTable applied_;
};

}  // namespace tscgrid
