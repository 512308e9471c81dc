#pragma once

#include <cstdint>
#include <optional>

#include "common/search/memetic/genotype.h"
#include "common/search/walk/annealing_schedule.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

// A circuit that the simulator finds TSC and whose rails can be built, if `cost` is set.
struct Candidate {
  Individual individual;
  std::optional<Cost> cost;
};

struct BestFound {
  Individual individual;
  std::optional<Score> score;
};

// Takes a checked circuit through one schedule, a move at a time.
class Annealer {
 public:
  // `walk` is this object's to use from Start until Step returns false. `best` is kept up to date
  // with anything better that the walk passes through.
  Annealer(Walk& walk, BestFound& best) : walk_(walk), best_(best) {}

  // What is found carries `start`'s schedule and line, whichever `schedule` the walk itself takes.
  void Start(const Individual& start, const AnnealingSchedule& schedule, int64_t moves);

  // False once the walk is over. One that has not yet been sound gets more time and penalty.
  bool Step();

  // The cheapest sound circuit since the walk left its start behind, and the last among equals.
  const Candidate& result() const { return result_; }

 private:
  void NoteCircuit();

  Walk& walk_;
  BestFound& best_;
  Candidate result_;
  AnnealingSchedule schedule_{};
  AnnealingParameters parameters_;
  int64_t moves_ = 0;
  int64_t done_ = 0;
};

}  // namespace tscgrid
