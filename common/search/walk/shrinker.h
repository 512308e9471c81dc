#pragma once

#include <cstdint>

#include "common/circuit/circuit.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

// Anneals a circuit without checks, for cost and for the walk's limit on depth, one move at a time.
class Shrinker {
 public:
  // `walk` is this object's to use from Start until Step returns false.
  explicit Shrinker(Walk& walk) : walk_(walk) {}

  void Start(const Circuit& plain, int64_t moves);

  // False once the result is ready.
  bool Step();

  // The cheapest circuit of the walk's later part, with no redundant fault. It may be larger than
  // the start, and is rarely the same.
  const Circuit& result() const { return walk_.circuit(); }

 private:
  double Objective() const;

  Walk& walk_;
  int64_t moves_ = 0;
  int64_t done_ = 0;
  Circuit best_;
  double best_objective_ = 0;
};

// A short shrink, bounded by work and with a fixed seed.
Circuit ShrinkBriefly(const Circuit& plain, const WordSet& words, const CostModel& model);

}  // namespace tscgrid
