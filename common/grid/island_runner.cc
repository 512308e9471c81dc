#include "common/grid/island_runner.h"

#include <algorithm>
#include <utility>

#include "common/base/duration.h"

namespace tscgrid {

IslandRunner::IslandRunner(std::shared_ptr<const Problem> problem, uint64_t seed,
                           std::stop_token stop)
    : problem_(std::move(problem)),
      island_(problem_->strategy().NewIsland(seed, std::move(stop))) {}

int64_t IslandRunner::Run(int64_t evaluations) {
  constexpr absl::Duration kSliceTime = absl::Milliseconds(10);
  const absl::Time start = SteadyNow();
  const int64_t done = island_->Advance(evaluations);
  const double scale = absl::FDivDuration(kSliceTime, SteadyNow() - start + absl::Microseconds(1));
  slice_ =
      std::clamp<int64_t>(static_cast<int64_t>(static_cast<double>(done) * scale), 1, 2 * slice_);
  // Those that nobody collects do not pile up.
  emigrants_due_ = std::min(emigrants_due_, 1.0) +
                   static_cast<double>(done) * problem_->settings().migration_rate / 1e6;
  return done;
}

std::optional<Genotype> IslandRunner::DueEmigrant() {
  if (emigrants_due_ < 1) return std::nullopt;
  emigrants_due_ -= 1;
  return island_->Emigrant();
}

}  // namespace tscgrid
