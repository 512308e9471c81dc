// The compact, nameless form of a circuit that the simulator and the search work on.
#pragma once

#include <algorithm>
#include <vector>

#include "common/circuit/gate.h"

namespace tscgrid {

// What a gate stands for. A locked one of more than two inputs is held as a buffer for each pin,
// some interior gates that have no faults of their own, and a locked buffer that gives its output.
enum class LockRole : uint8_t { kFree, kLocked, kPin, kInterior };

// Two things are left open here, because the search moves faster without them. Both cost no gates
// beyond total_gates(), and search/checker/rails.h settles them.
//
// - Polarity. An output may be a gate's complement, since flipping a gate is absorbed by the gates
//   that it feeds. That needs the gate to be unlocked, and all its outputs to agree.
// - The last XORs of the checker. In place of two rails there is a set of checks whose XOR is
//   constant; any XOR tree that folds them into two rails raises the same alarms.
struct Circuit {
  int inputs = 0;
  // The first `locked` gates are the user's, and never change or go.
  int locked = 0;
  // A gate reads only signals before its own.
  std::vector<Gate> gates;
  std::vector<Literal> outputs;
  // With no fault, the XOR of the checks is `parity`. Any other value is an alarm.
  std::vector<Signal> checks;
  bool parity = false;
  // Of the locked gates, if any has more than two inputs.
  std::vector<LockRole> roles;

  int first_gate() const { return kFirstInput + inputs; }
  int first_free_gate() const { return first_gate() + locked; }
  int gate_count() const { return static_cast<int>(gates.size()); }
  int signal_count() const { return first_gate() + gate_count(); }
  const Gate& GateOf(int signal) const { return gates[signal - first_gate()]; }

  LockRole RoleOf(int signal) const {
    if (signal < first_gate() || signal >= first_free_gate()) return LockRole::kFree;
    return roles.empty() ? LockRole::kLocked : roles[signal - first_gate()];
  }
  // Whether it is inside a wide gate, where nothing else can read it.
  bool IsHidden(int signal) const { return RoleOf(signal) > LockRole::kLocked; }

  Literal Add(Gate gate) {
    gates.push_back(gate);
    return Literal(signal_count() - 1);
  }

  // The gates, and the XORs that would fold the checks into two rails. This measures room and work.
  // How good the circuit is, a CostModel says.
  int total_gates() const {
    return gate_count() + std::max(static_cast<int>(checks.size()) - 2, 0);
  }

  bool operator==(const Circuit&) const = default;
};

}  // namespace tscgrid
