#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "common/base/random.h"
#include "common/circuit/circuit.h"
#include "common/cost/cost_model.h"
#include "common/search/moves/move_context.h"
#include "common/search/walk/move_filter.h"
#include "common/sim/simulator.h"

namespace tscgrid {

// How readily a walk accepts a worse circuit.
struct AnnealingParameters {
  double temperature = 1;     // In gates.
  double penalty_weight = 1;  // The price of being short of TSC, in gates per unit of Unsoundness.
};

// A Metropolis walk over circuits that all compute the function and raise no false alarm. It
// minimises cost plus the penalty weight times unsoundness, so it may pass through circuits that
// are not TSC.
class Walk {
 public:
  struct Statistics {
    int64_t tried = 0;
    int64_t proposed = 0;
    int64_t simulated = 0;
    int64_t accepted = 0;
  };

  // `words`, `model` and `random` outlive the walk.
  Walk(const WordSet& words, const CostModel& model, Random& random,
       const VectorTarget& target = DefaultVectorTarget());

  // Puts the walk on a tidy circuit. Without `checking` it has no checks, and only cost counts.
  void Start(const Circuit& circuit, bool checking);

  // From the next Start, depth past `limit` counts as unsoundness, with or without checking.
  void LimitDepth(std::optional<int> limit) { max_depth_ = limit; }
  std::optional<int> max_depth() const { return max_depth_; }

  // Tries one random move, and says whether it was accepted.
  bool Step(AnnealingParameters parameters);

  // Replaces gates by existing signals until none can be, which leaves no fault redundant. Call it
  // until it returns false; each call tries one gate. For a walk that is not checking.
  bool RemoveRedundancy();

  const Circuit& circuit() const { return current_->circuit; }
  const Simulator& simulator() const { return current_->simulator; }
  const CostModel& model() const { return model_; }
  Cost cost() const { return current_->cost; }
  bool sound() const { return current_->unsoundness == 0; }
  double unsoundness() const { return current_->unsoundness; }
  const Statistics& statistics() const { return statistics_; }

 private:
  struct State {
    Circuit circuit;
    Simulator simulator;
    double unsoundness = 0;
    Cost cost;
    double cost_in_gates = 0;
  };

  double ExcessOf(const Circuit& circuit) const;
  void Assess(State& state, double excess) const;
  void Accept();

  const WordSet& words_;
  const CostModel& model_;
  Random& random_;
  MoveContext context_;
  MoveFilter filter_;
  std::array<State, 2> states_;
  State* current_ = states_.data();
  State* trial_ = &states_[1];
  bool checking_ = false;
  std::optional<int> max_depth_;
  int next_gate_ = 0;        // For RemoveRedundancy, which goes round the gates...
  int gates_unchanged_ = 0;  // ...until it has been all the way without a change.
  Statistics statistics_;
};

}  // namespace tscgrid
