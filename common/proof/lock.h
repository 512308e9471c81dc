// Proofs about locked netlists.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/circuit/fault.h"
#include "common/circuit/netlist.h"

namespace tscgrid {

// Says, a sentence each, where the gates of `given` do not stand in `result` or no longer drive
// its outputs. Gates are compared by function and wiring, not by name or pin order.
std::vector<std::string> FindLockBreaches(const Netlist& given, const Netlist& result);

// For a result with no breach, by its net: the input or gate of `given` that it is, or else -1.
std::vector<Net> MatchLockedNets(const Netlist& given, const Netlist& result);

// A fault that never changes its own gate's output on an applied word. No checker can signal it,
// so the netlist cannot be made TSC as it stands.
std::optional<Fault> FindUntestableFault(const Netlist& netlist, const TruthTable& applied);

// The one other obstacle, for a netlist with no such fault. On just two applied words only
// one-input gates can be tested, so each rail is one tap, and two taps may not watch every gate.
std::optional<Fault> FindFaultBeyondTheRails(const Netlist& netlist, const TruthTable& applied);

// The refusal of a locked netlist, for a fault such as those two find.
enum class LockObstacle { kUntestable, kBeyondTheRails };
absl::Status CannotLock(const Netlist& netlist, const Fault& fault, LockObstacle obstacle);

}  // namespace tscgrid
