// Decides whether a change to a network keeps its behaviour on every word.
#pragma once

#include <optional>
#include <vector>

#include "common/base/random.h"
#include "common/search/rewiring/miter.h"
#include "common/search/rewiring/weak_gates.h"

namespace tscgrid {

// A change is simulated on a pool of words and then, unless that is all of them, put to the solver.
// The solver's counterexamples take the places of the pool's last words, in turn.
class Confirmation {
 public:
  // All outlive it.
  Confirmation(const Network& network, const Window& window, const RowKernels& kernels,
               Random& random);

  Signatures& pool() { return pool_; }
  const Signatures& pool() const { return pool_; }
  const std::vector<Slot>& nearby() const { return miter_->nearby(); }

  // For a sorted change. Commit or Undo follows.
  Miter::Result Check(int conflicts, int stages = INT32_MAX);
  void Commit() { pool_.Commit(); }
  // This comes after the network's. It gives the word of the pool that refuted the change, if any.
  std::optional<int> Undo();

  // The real words that the solver has found.
  const std::vector<InputWord>& counterexamples() const { return counterexamples_; }

 private:
  const Window& window_;
  Signatures pool_;
  std::optional<Miter> miter_;
  std::optional<int> refuting_word_;
  bool solver_refuted_ = false;
  int learnt_ = 0;
  std::vector<InputWord> counterexamples_;
};

// Begins the change that simplifies a gate to what its tests so far show of it, if that is less
// than it is. Confirming it then either removes a redundancy or ends in another test.
bool BeginSimplifying(Network& network, const WeakGates::Finding& finding);

}  // namespace tscgrid
