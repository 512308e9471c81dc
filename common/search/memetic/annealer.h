#pragma once

#include <cstdint>
#include <optional>

#include "common/search/memetic/genotype.h"
#include "common/search/walk/annealing_schedule.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

// A circuit that the simulator finds TSC and whose rails can be built, if `gates` is set.
struct Find {
  Individual individual;
  std::optional<int> gates;
};

struct Champion {
  Individual individual;
  std::optional<Score> score;
};

// Takes a checked circuit through one schedule, a move at a time.
class Annealer {
 public:
  // `walk` is this object's to use from Start until Step returns false. `best` is kept up to date
  // with anything better that the walk passes through.
  Annealer(Walk& walk, Champion& best) : walk_(walk), best_(best) {}

  // What is found carries `start`'s schedule and line, whichever `course` the walk itself takes.
  void Start(const Individual& start, const Schedule& course, int64_t moves);

  // False once the walk is over. One that has not yet been sound gets extra time and pressure.
  bool Step();

  // The smallest sound circuit since the walk left its start behind, and the last among equals.
  const Find& result() const { return result_; }

 private:
  void NoteCircuit();

  Walk& walk_;
  Champion& best_;
  Find result_;
  Schedule course_{};
  Climate climate_;
  int64_t moves_ = 0;
  int64_t done_ = 0;
};

}  // namespace tscgrid
