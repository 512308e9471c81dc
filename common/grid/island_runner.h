#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/time/time.h"
#include "common/search/island/strategy.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// What is left of a search, as far as its stopping rules tell.
struct Prospect {
  // For that many islands, after that much of the search.
  static Prospect Of(const Settings& rules, int islands, absl::Duration elapsed,
                     int64_t evaluations);

  int islands = 1;
  std::optional<int64_t> evaluations_left;       // For each island.
  absl::Time deadline = absl::InfiniteFuture();  // By SteadyNow.
};

// Runs an island in slices of about 10 ms, so that its thread can stop, report and take migrants
// promptly whatever an evaluation costs. For one thread.
class IslandRunner {
 public:
  IslandRunner(std::shared_ptr<const Problem> problem, uint64_t seed, std::stop_token stop = {});

  // Holds until the next call. With no migration an island is alone, however many there are.
  void Expect(const Prospect& prospect) { prospect_ = prospect; }

  // How many evaluations the next slice should be given.
  int64_t slice() const { return slice_; }

  // Does at most that many evaluations, and returns the number.
  int64_t Run(int64_t evaluations);

  // An emigrant, if the migration rate calls for one by now. Call it until it gives nothing.
  std::optional<Genotype> DueEmigrant();

  // That of the island's plain circuit, which takes a mapping to find.
  Cost PlainCost();

  const Problem& problem() const { return *problem_; }
  Island& island() { return *island_; }

 private:
  Outlook OutlookAt(absl::Time now) const;

  std::shared_ptr<const Problem> problem_;
  const double migration_rate_;
  std::unique_ptr<Island> island_;
  Circuit costed_plain_;
  Cost plain_cost_;
  Prospect prospect_;
  // Fading sums over recent slices. They start as a guess at the rate.
  double recent_evaluations_ = 10'000;
  double recent_seconds_ = 0.1;
  double seconds_ = 0;
  int64_t slice_ = 1;
  double emigrants_due_ = 0;
};

}  // namespace tscgrid
