// The values of a network's signals on a set of words, kept up to date as the network changes.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/search/rewiring/network.h"
#include "common/search/rewiring/window.h"

namespace tscgrid {

class Signatures {
 public:
  struct Change {
    Slot slot;
    uint64_t* old;
  };

  // The network and the window outlive it. The words are the window's, or some of them.
  Signatures(const Network& network, const Window& window, const WordRows& words,
             const RowKernels& kernels);

  int chunks() const { return chunks_; }
  int words() const { return 64 * chunks_; }
  const uint64_t* operator[](Slot slot) const { return rows_[slot]; }
  const uint64_t* const* rows() const { return rows_.data(); }
  // The gates that it has simulated since it was made, times their words.
  int64_t gate_words() const { return simulated_gates_ * words(); }
  // Whether it is a flip-flop's output, which can be flipped as a gate can.
  bool IsState(Slot slot) const { return slot >= first_state_ && !network_.IsGate(slot); }
  Slot first_state() const { return first_state_; }
  const uint64_t* real() const { return fixed_[kRealRow]; }
  const uint64_t* tested() const { return fixed_[kTestedRow]; }  // Real and applied.
  const uint64_t* applied() const { return fixed_[kAppliedRow]; }
  const uint64_t* care(int output) const { return fixed_[kAppliedRow + 1 + output]; }

  // Between changes: puts in another word, given as a value for each input.
  void SetWord(int word, std::span<const uint8_t> inputs, bool real);
  void CopyWord(int word, const Signatures& from, int its_word);

  // For a gate that the change has added, before Update.
  void Evaluate(Slot gate);

  // Simulates what a sorted change has altered. Commit or Undo follows.
  void Update();
  // The gates that were there before and now have other values.
  std::span<const Change> changes() const { return changes_; }
  bool IsChanged(Slot slot) const { return old_rows_[slot] != nullptr; }
  // A word on which the change alters a specified output or the XOR of a group.
  std::optional<int> FindViolation();
  void Commit();
  void Undo();

  // Marks the fan-out cones of up to 16 gates of the sorted network, for Flip. Returns a bit for
  // each that reaches an output.
  uint32_t TraceCones(std::span<const Slot> gates);
  // A bit for each of those gates that is the signal, or feeds it.
  uint32_t ReachOf(Slot slot) const { return reach_of_[slot]; }
  // Flips `gate`, which was at `index` among those. It writes the words on which an output goes
  // wrong and those with an alarm, and returns the gate's cone.
  std::span<const Slot> Flip(Slot gate, int index, uint64_t* wrong, uint64_t* alarm);

 private:
  enum { kRealRow, kTestedRow, kAppliedRow };

  const uint64_t* Before(Slot slot) const {
    return IsChanged(slot) ? old_rows_[slot] : rows_[slot];
  }
  void SetRow(Slot slot, uint64_t* row) { flipped_[slot] = rows_[slot] = row; }
  std::optional<int> CompareOutput(int output, Literal before) const;
  std::optional<int> CompareGroup(int group);

  const Network& network_;
  const Circuit& conditions_;
  std::vector<uint64_t> output_groups_;
  const RowKernels& kernels_;
  const int chunks_;
  const Slot first_state_;
  Rows storage_;
  Rows fixed_;
  Rows sums_;
  std::vector<uint64_t*> rows_;  // By slot.
  std::vector<const uint64_t*> flipped_;
  std::vector<uint64_t*> spare_;

  std::vector<Change> changes_;
  std::vector<const uint64_t*> old_rows_;  // By slot. Null if it has not changed.
  std::vector<int> redefined_;             // Positions.
  std::vector<uint8_t> condition_values_;

  Rows scratch_;
  std::vector<uint16_t> reach_of_;  // By slot.
  std::vector<uint16_t> reach_;     // By position.
  std::vector<Slot> cone_;
  int64_t simulated_gates_ = 0;
};

}  // namespace tscgrid
