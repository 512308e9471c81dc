// Finds a way to compute a target, on the sample, from signals that exist and a few new gates.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/base/random.h"
#include "common/search/rewiring/sample.h"

namespace tscgrid {

class Resubstitution {
 public:
  static constexpr int kMaxNewGates = 3;

  // All outlive it.
  Resubstitution(Network& network, const Sample& sample, const RowKernels& kernels, Random& random);

  // Starts over, with every readable signal as a divisor.
  void Begin();
  void Exclude(Slot slot) { divisors_.Remove(slot); }
  bool IsDivisor(Slot slot) const { return divisors_.Has(slot); }
  // Makes what is just upstream of the signal the likelier input of an XOR.
  void FavourInputsOf(Slot slot);
  // Rules out an answer that would change nothing: the one gate on `a` and `b` or, when they are
  // equal, that signal itself.
  void Avoid(Slot a, Slot b) { avoided_ = {a, b}; }

  // The words on which the target must be 1, and must be 0. The caller fills both rows, before the
  // first Find or after Retarget.
  uint64_t* on() { return targets_[0]; }
  uint64_t* off() { return targets_[1]; }
  void Retarget() { has_covers_ = false; }

  // Looks for a chain of exactly `new_gates` gates, or a constant, and adds it to the network.
  std::optional<Literal> Find(int new_gates);

 private:
  // Supersets of the literals that are 1 on all of the on-set, and on all of the off-set.
  using Covers = std::array<LiteralSet, 2>;

  bool IsEmpty(const uint64_t* row) const;
  void FindCovers(PartialFunction target, Covers& covers) const;
  std::optional<Literal> Match(PartialFunction target, LiteralSet& candidates);
  std::optional<Literal> PickCover(const uint64_t* words, const LiteralSet& covers);
  std::optional<Literal> PickXorInput();
  void Drop(Slot slot, Slot partner, int level, LiteralSet& candidates) const;
  const uint64_t* Within(const uint64_t* words, Literal literal, int level);
  PartialFunction WithoutXor(PartialFunction target, Literal literal, int level);
  std::optional<Literal> FindSignal(PartialFunction target, const Covers& covers);
  std::optional<Literal> FindAnd(PartialFunction target, const Covers& covers, int level);
  std::optional<Literal> FindXor(PartialFunction target, int level);
  std::optional<Literal> FindChain(PartialFunction target, const Covers& covers, int new_gates,
                                   int level);

  Network& network_;
  const SampleView sample_;
  const RowKernels& kernels_;
  Random& random_;
  SlotSet divisors_{};
  std::vector<Slot> near_;
  std::array<Slot, 2> avoided_{};
  Rows targets_;  // An on row and an off row for each level of a chain, and then an empty one.
  Covers covers_{};
  bool has_covers_ = false;
};

}  // namespace tscgrid
