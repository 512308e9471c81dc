// Chooses how to prove a clocked circuit. docs/prover.md has the methods.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/proof/clocked/state_space.h"
#include "common/proof/control.h"
#include "common/proof/verdict.h"

namespace tscgrid::clocked {

// Thread-safe.
class ClockedProver {
 public:
  explicit ClockedProver(const Specification& specification);

  // For a result that has the specification's ports: fails unless it takes the same clock edge.
  absl::Status CheckClock(const Netlist& result) const;

  // Fills in all that depends on how it behaves. With `may_explore` false, it must be by induction.
  void Judge(const Netlist& result, const Rules& rules, const sat::Effort& effort, bool may_explore,
             const ProofControl& control, Verdict& verdict) const;

  // Where the proof starts, a sentence each.
  std::vector<std::string> Caveats() const;

  const TransitionLogic& logic() const { return logic_; }
  const Startup& startup() const { return startup_; }
  // The first call may take seconds.
  const StateSpace& state_space() const;

 private:
  const Specification specification_;
  const InputLevel clock_;
  const TransitionLogic logic_;
  const Startup startup_;
  mutable std::once_flag analysed_;
  mutable std::optional<StateSpace> state_space_;
};

// As FindLockBreaches. Flip-flops are matched by name, and must keep their resets.
std::vector<std::string> FindClockedLockBreaches(const Netlist& given, const Netlist& result);

}  // namespace tscgrid::clocked
