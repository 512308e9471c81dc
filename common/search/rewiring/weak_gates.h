// How far each gate of a network is from TSC, on a set of words.
//
// A flip gives a gate two masks: where an output goes wrong, and where there is an alarm. A gate
// with one reader needs no flip, since its masks are its reader's on the words where that lets it
// through.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "common/search/rewiring/signatures.h"

namespace tscgrid {

class WeakGates {
 public:
  struct Finding {
    Slot gate;
    int silent_word;    // One on which its flip is a silent error, or -1.
    int test_patterns;  // As from RowKernels::patterns, on the words where its flip is an alarm.
  };

  enum class Goal {
    kSecurity,      // Only an insecure gate has a penalty.
    kSelfChecking,  // So has one with an untested fault.
    kIrredundancy,  // For a plain circuit, in which a wrong output is a test.
  };

  // All outlive it.
  WeakGates(const Network& network, Signatures& values, const RowKernels& kernels, Goal goal);

  // About 1 for each insecure gate.
  double penalty() const { return total_; }
  // Those with a penalty.
  const std::vector<Slot>& weak() const { return weak_; }

  // Whether the change under way has touched one.
  bool AreTouched() const;

  // Between changes: judges every gate afresh. Returns those with a penalty.
  const std::vector<Finding>& Scan();
  // The same for just those gates, and the regions that feed them alone.
  const std::vector<Finding>& Scan(std::span<const Slot> gates);

  // For a sorted change that the values have been updated with, JudgeNearby comes first, and then
  // one of the other two. Each says whether the penalty is still at most `most`.
  bool JudgeNearby(double most);
  bool JudgeUpstream(double most);
  bool JudgeAmong(std::span<const Slot> gates, double most);
  void Commit();
  void Undo();

  // Between changes: a word on which the gate's flip is an alarm and its inputs have that pattern.
  std::optional<int> TestWord(Slot gate, int pattern);

 private:
  bool counts_tests() const { return goal_ != Goal::kSecurity; }
  bool IsStem(Slot gate) const;
  void Enqueue(Slot gate);
  void EnqueueBelow(Slot slot);
  bool Drain(size_t end, double most);
  void JudgeRegion(Slot gate, int depth, bool insecure);
  void Note(Slot gate, float penalty);

  const Network& network_;
  Signatures& values_;
  const RowKernels& kernels_;
  const Goal goal_;
  bool scanning_ = false;

  std::vector<float> penalties_;  // By slot.
  double total_ = 0;
  std::vector<Slot> weak_;
  std::vector<Finding> findings_;

  // Of the change under way.
  double committed_total_ = 0;
  std::vector<std::pair<Slot, float>> old_penalties_;
  std::vector<Slot> queue_;  // Gates to flip.
  size_t flipped_ = 0;
  std::vector<uint32_t> queued_;  // By slot: the number of the change that last queued it.
  uint32_t change_ = 1;
  Rows masks_;  // A wrong row and an alarm row for each level of a region.
};

}  // namespace tscgrid
