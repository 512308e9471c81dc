// The moves of a sampled walk. Each begins a change of the network that keeps its outputs and the
// XORs of its groups on the sample. Whether it does so on all words is for the walk to confirm.
#pragma once

#include <span>
#include <vector>

#include "common/base/random.h"
#include "common/search/rewiring/resubstitution.h"

namespace tscgrid {

class NetworkMoves {
 public:
  // All outlive it.
  NetworkMoves(Network& network, Sample& sample, const RowKernels& kernels, Random& random,
               bool state_parity = false);

  // From now on moves start only at about that many neighbouring gates, and at those they add.
  void Focus(int gates);
  // Before the network's.
  void Commit();

  // Begins a random move, and says whether it found one. It aims to add at most `slack` gates, but
  // may add more to mend one of the `weak` gates.
  bool Propose(bool checking, int slack, std::span<const Slot> weak, bool only_mends);

  // One that is in focus. The network has some.
  Slot AnyGate();
  // The commonest move, at a chosen gate.
  bool Resubstitute(Slot gate, int slack);

 private:
  int AnyGroup(Slot near);
  void TargetGate(Slot gate, bool with_alarm);
  int ExcludeOwnCone(Slot gate);
  Literal CopyRegion(Slot gate, int& gates_left);
  void CheckNewXors();
  void ToggleTwin(Slot gate, int group);

  bool RedirectOutput();
  bool RestateChecks(Slot first, bool adds_first);
  bool TwinRegion(Slot gate);
  bool ShiftPrediction(Slot gate);
  bool SplitFanout(Slot gate);
  bool MergeGroups();
  bool ToggleStateCheck(Slot near);
  bool MendState(Slot state, int slack);
  bool CheckAgainstEqual(Slot gate);

  Network& network_;
  const bool state_parity_;  // As in Window.
  Signatures& values_;
  Random& random_;
  Resubstitution search_;
  Rows masks_;
  std::vector<Slot> slots_;
  std::vector<uint8_t> in_focus_;  // By slot.
};

}  // namespace tscgrid
