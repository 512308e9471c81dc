// The trusted path. It shares no logic with the simulator.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/limits.h"
#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"
#include "common/proof/control.h"
#include "common/proof/verdict.h"

namespace tscgrid {

namespace clocked {
class ClockedProver;
}  // namespace clocked

struct ProofOptions {
  bool always_solve = false;  // Even where every word or state could be tried.
  // With no more variables than this, a step is settled by trying every case. A certificate allows
  // no more than the default.
  int most_enumerated = kMaxEnumeratedInputs;
  int conflicts = 300'000;  // The solver's budget for one question.
};

// Judges netlists against one specification: by trying every word where that is cheap, and
// otherwise with a SAT solver. Thread-safe.
class Prover {
 public:
  Prover(Specification specification, Rules rules, ProofOptions options = {});

  // `result` has the specification's ports in order, then two rails. Fails with kInvalidArgument
  // if the ports do not fit; a circuit that is not TSC is a verdict, not a failure, and so is one
  // that is left unknown.
  absl::StatusOr<Verdict> Prove(const Netlist& result, const ProofControl& control = {}) const;

  // On no words at all, anything would pass. Prove checks this too.
  absl::Status CheckSomeWordIsApplied() const;

  // Whether a netlist with just the specification's ports computes its function.
  Truth ComputesFunction(const Netlist& plain, const std::stop_token& stop = {}) const;

  Excitations Excite(const Netlist& plain, const std::stop_token& stop = {}) const;

  // Words that specify no output and are applied all the same, so that self-testing may need them.
  // Where they cannot be counted this is 0, and Caveats says if there are any.
  int64_t AppliedFreeWords() const;

  // Applied words, in a fixed random order.
  std::vector<InputWord> SampleWords(int most) const;

  // What a reader of the result must know about the scope of the proof, a sentence each.
  std::vector<std::string> Caveats() const;

  const Specification& specification() const { return specification_; }
  const Rules& rules() const { return rules_; }

  // Null unless the specification is clocked. Only Prove and Caveats are for such a one.
  const clocked::ClockedProver* clocked() const { return clocked_.get(); }

  // The last two are only for a prover that enumerates.
  bool enumerates() const { return enumerates_; }
  const Behaviour& behaviour() const { return behaviour_; }
  const TruthTable& applied() const { return applied_; }

 private:
  absl::Status CheckPorts(const Netlist& result) const;
  Verdict Judge(const Netlist& result, bool by_solver, const ProofControl& control) const;

  Specification specification_;
  Rules rules_;
  ProofOptions options_;
  std::shared_ptr<const clocked::ClockedProver> clocked_;
  bool enumerates_;
  Truth applies_some_word_ = Truth::kYes;
  bool may_apply_free_words_ = false;
  Behaviour behaviour_;
  TruthTable applied_;
};

}  // namespace tscgrid
