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
#include "common/search/rewiring/confirmation.h"
#include "common/search/rewiring/network_moves.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

// What a walk over plain circuits adds to a gate's price of 1, so as to favour circuits that will
// be cheap to check. A gate with several readers will need checks, and an XOR will need no twin.
struct Surcharges {
  float shared_and = 0;
  float shared_xor = 0;
  float any_xor = 0;

  double Of(Function f, int readers) const {
    return IsLinear(f) ? any_xor + (readers > 1 ? shared_xor : 0) : (readers > 1 ? shared_and : 0);
  }
  bool operator==(const Surcharges&) const = default;
};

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

  // Tries one random move, and says whether it was accepted.
  bool Step(AnnealingParameters parameters) { return Step(parameters, false); }
  // The same, but only to mend a weak gate. Other moves might make a new one that the sample
  // misses.
  bool Mend(AnnealingParameters parameters) { return Step(parameters, true); }

  // Flips every gate of a checked circuit on the whole pool, takes out what is redundant, and gives
  // the sample a word for each weak gate. Says whether it is TSC on the pool.
  bool Audit();

  GroupedCircuit circuit() const { return network_.Export(); }
  // With surcharges. It differs from the circuit's size by a constant.
  double price() const { return network_.size() + surcharge_; }
  // How far it is from TSC on the sample, and from keeping its timing.
  double penalty() const { return weak_gates_.penalty() + excess_depth_; }
  double excess_depth() const { return excess_depth_; }
  const Statistics& statistics() const { return statistics_; }
  const std::vector<InputWord>& counterexamples() const { return confirmation_.counterexamples(); }

 private:
  bool Step(AnnealingParameters parameters, bool only_mends);
  double Surcharge() const;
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
  double surcharge_ = 0;
  double excess_depth_ = 0;
  Statistics statistics_;
};

}  // namespace tscgrid
