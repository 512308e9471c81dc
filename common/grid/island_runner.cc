#include "common/grid/island_runner.h"

#include <algorithm>
#include <utility>

#include "common/base/duration.h"
#include "common/search/options/tuning.h"

namespace tscgrid {

IslandRunner::IslandRunner(std::shared_ptr<const Problem> problem, uint64_t seed,
                           std::stop_token stop)
    : problem_(std::move(problem)),
      migration_rate_(problem_->settings().migration_rate.value_or(
          problem_->is_sampled() ? tuning::kSampledMigrationRate : tuning::kMigrationRate)),
      island_(problem_->strategy().NewIsland(seed, std::move(stop))) {}

// A limit on time is not planned for beside one on evaluations, so that such a search is
// repeatable.
Prospect Prospect::Of(const Settings& rules, int islands, absl::Duration elapsed,
                      int64_t evaluations) {
  Prospect prospect{.islands = std::max(islands, 1)};
  if (rules.stop_at_gates || rules.stop_at_area) return prospect;
  if (rules.evaluations) {
    prospect.evaluations_left =
        std::max<int64_t>(*rules.evaluations - evaluations, 0) / prospect.islands;
  } else if (rules.time) {
    prospect.deadline = SteadyNow() + *rules.time - elapsed;
  }
  return prospect;
}

Outlook IslandRunner::OutlookAt(absl::Time now) const {
  constexpr double kMostEvaluations = 1e15;
  Outlook outlook{migration_rate_ > 0 ? prospect_.islands : 1, prospect_.evaluations_left};
  if (prospect_.deadline != absl::InfiniteFuture())
    outlook.evaluations_left = static_cast<int64_t>(std::min(
        absl::ToDoubleSeconds(prospect_.deadline - now) * recent_evaluations_ / recent_seconds_,
        kMostEvaluations));
  return outlook;
}

int64_t IslandRunner::Run(int64_t evaluations) {
  constexpr absl::Duration kSliceTime = absl::Milliseconds(10);
  const absl::Time start = SteadyNow();
  island_->Expect(OutlookAt(start));
  const int64_t done = island_->Advance(evaluations);
  const absl::Duration taken = SteadyNow() - start + absl::Microseconds(1);
  if (prospect_.evaluations_left) *prospect_.evaluations_left -= done;
  // A slice that runs far over held a proof, which says nothing of the rate.
  const double seconds = absl::ToDoubleSeconds(std::min(taken, 10 * kSliceTime));
  seconds_ += seconds;
  const double kept = 1 - seconds / (1 + seconds_ / 20);
  recent_evaluations_ = kept * recent_evaluations_ + static_cast<double>(done);
  recent_seconds_ = kept * recent_seconds_ + seconds;
  const double scale = absl::FDivDuration(kSliceTime, taken);
  slice_ =
      std::clamp<int64_t>(static_cast<int64_t>(static_cast<double>(done) * scale), 1, 2 * slice_);
  // Those that nobody collects do not pile up.
  emigrants_due_ =
      std::min(emigrants_due_, 1.0) + static_cast<double>(done) * migration_rate_ / 1e6;
  return done;
}

Cost IslandRunner::PlainCost() {
  if (island_->plain() != costed_plain_) {
    costed_plain_ = island_->plain();
    plain_cost_ = problem_->PlainCost(costed_plain_);
  }
  return plain_cost_;
}

std::optional<Genotype> IslandRunner::DueEmigrant() {
  if (emigrants_due_ < 1) return std::nullopt;
  emigrants_due_ -= 1;
  return island_->Emigrant();
}

}  // namespace tscgrid
