// A Metropolis walk over circuits that all behave alike, at any number of inputs.
//
// Moves are found and judged on a small sample of words. Only one that would be accepted is
// confirmed on all words, and a word that refutes it joins the sample. So the function is always
// right, and the sample learns what is rare. Fault security is a penalty, which the sample and
// Audit only estimate.
#pragma once

#include <cstdint>
#include <vector>

#include "common/base/random.h"
#include "common/search/rewiring/cell_pricing.h"
#include "common/search/rewiring/confirmation.h"
#include "common/search/rewiring/network_moves.h"
#include "common/search/rewiring/surcharges.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

class SampledWalk {
 public:
  struct Statistics {
    int64_t tried = 0;
    int64_t simulated = 0;
    int64_t refuted = 0;
    int64_t unsettled = 0;
    int64_t accepted = 0;
  };

  // `random` outlives it. The window leaves room in kMaxSlots. With surcharges it is a plain
  // circuit, and without them a checked one.
  SampledWalk(Window window, std::optional<Surcharges> plain, Random& random,
              const VectorTarget& target = DefaultVectorTarget());
  SampledWalk(const SampledWalk&) = delete;
  SampledWalk& operator=(const SampledWalk&) = delete;

  // From now on moves start only at about that many neighbouring gates, and at those they add.
  void Focus(int gates) { moves_.Focus(gates); }

  // Tries one random move, and says whether it was accepted.
  bool Step(AnnealingParameters parameters) { return Step(parameters, false); }
  // The same, but only to mend a weak gate. Other moves might make a new one that the sample
  // misses.
  bool Mend(AnnealingParameters parameters) { return Step(parameters, true); }

  // Flips every gate of a checked circuit on the whole pool, takes out what is redundant, and gives
  // the sample a word for each weak gate. Says whether it is TSC on the pool, but for faults
  // that the solver can neither test nor take out, and which are left to the prover.
  bool Audit();

  GroupedCircuit circuit() const { return cells_ ? cells_->Export() : network_.Export(); }
  // With surcharges. It differs from the circuit's size by a constant.
  double price() const { return size() + surcharge_; }
  // How far it is from TSC on the sample, and from keeping its timing.
  double penalty() const { return weak_gates_.penalty() + excess_weight_ * excess_; }
  void set_excess_weight(double weight) { excess_weight_ = weight; }
  double excess() const { return excess_; }
  const Statistics& statistics() const { return statistics_; }
  int64_t gate_words() const {
    return sample_.values().gate_words() + confirmation_.pool().gate_words();
  }
  const std::vector<InputWord>& counterexamples() const { return confirmation_.counterexamples(); }

 private:
  bool Step(AnnealingParameters parameters, bool only_mends);
  double size() const { return cells_ ? cells_->price() : network_.size(); }
  double Excess();
  bool Propose(int slack, bool only_mends);
  Slot PickForCells();
  bool TryRebinding(double limit, double penalty_weight);
  bool Try(double limit, double penalty_weight, int conflicts);
  bool Refuse();
  void LearnTests();

  const Window window_;
  const std::optional<Surcharges> plain_;
  const RowKernels& kernels_;
  Random& random_;
  Network network_;
  Sample sample_;
  WeakGates weak_gates_;
  NetworkMoves moves_;
  Confirmation confirmation_;
  WeakGates audit_;
  std::optional<CellPricing> cells_;
  double surcharge_ = 0;
  double excess_ = 0;
  double excess_weight_ = 1;
  Statistics statistics_;
  int64_t next_scan_ = 0;
  int64_t next_survey_ = 0;
  // Of changes that the solver gave up on. It would spend half its time on them again.
  std::vector<uint64_t> unsettled_keys_;
};

}  // namespace tscgrid
