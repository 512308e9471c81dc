// Anneals a circuit of any size, a move at a time: in one walk if it fits, and otherwise in many
// short ones on windows, each of which is kept only if it ends no worse than it began.
#pragma once

#include <memory>
#include <optional>

#include "common/search/rewiring/sampled_walk.h"
#include "common/search/sampled/cutout.h"

namespace tscgrid {

class AnnealingPass {
 public:
  struct Options {
    std::optional<Surcharges> plain;  // Absent for a checked circuit.
    AnnealingParameters start;
    int64_t moves = 0;
    std::optional<int> max_depth;
    // With a library. The limits then take the place of `max_depth`.
    const CellMapper* cells = nullptr;
    std::optional<CellLimits> cell_limits;
    double excess_weight = 1;  // At the start.
    int most_whole_gates = 0;  // A larger circuit is walked in windows.
    int miter_stages = INT32_MAX;
    // A gate that is known to be weak. The pass then only mends around it, at any price.
    std::optional<Signal> weak_gate;
    // Of the gates, the share that a walk on the whole circuit moves. They are neighbours.
    double focus = 1;
  };

  // `words` and `random` outlive it.
  AnnealingPass(GroupedCircuit circuit, const Options& options, WordStore& words, Random& random);

  // False once the pass is over.
  bool Step();

  // Stretches or shrinks what is left of it to about that many moves.
  void SetMovesLeft(int64_t moves);

  GroupedCircuit circuit() const;
  // False if a walk on the whole circuit never found it TSC on the words at hand.
  bool sound() const { return sound_; }
  // What it found that the limits are worth, for a later pass to start with.
  double excess_weight() const { return excess_weight_; }

 private:
  double Objective() const;
  int64_t ReviewAfter(int64_t done) const;
  void BeginWalk();
  void AdaptExcessWeight(double progress);
  void Review();
  void EndWalk();

  const Options options_;
  WordStore& words_;
  Random& random_;
  GroupedCircuit circuit_;
  bool state_check_is_aside_ = false;
  bool sound_ = true;
  int64_t moves_left_;
  AnnealingParameters start_;
  double excess_weight_;

  std::optional<Cutout> cutout_;
  std::unique_ptr<SampledWalk> walk_;
  int gates_ = 0;
  int64_t length_ = 0;
  int64_t done_ = 0;
  int64_t reviewed_ = 0;
  int64_t next_review_ = 0;
  int overtimes_ = 0;
  AnnealingParameters parameters_;
  std::optional<GroupedCircuit> best_;
  double best_objective_ = 0;
};

}  // namespace tscgrid
