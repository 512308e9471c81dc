#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "common/search/island/strategy.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// Runs an island in slices of about 10 ms, so that its thread can stop, report and take migrants
// promptly whatever an evaluation costs. For one thread.
class IslandRunner {
 public:
  IslandRunner(std::shared_ptr<const Problem> problem, uint64_t seed, std::stop_token stop = {});

  // How many evaluations the next slice should be given.
  int64_t slice() const { return slice_; }

  // Does at most that many evaluations, and returns the number.
  int64_t Run(int64_t evaluations);

  // An emigrant, if the migration rate calls for one by now. Call it until it gives nothing.
  std::optional<Genotype> DueEmigrant();

  const Problem& problem() const { return *problem_; }
  Island& island() { return *island_; }

 private:
  std::shared_ptr<const Problem> problem_;
  std::unique_ptr<Island> island_;
  int64_t slice_ = 1;
  double emigrants_due_ = 0;
};

}  // namespace tscgrid
