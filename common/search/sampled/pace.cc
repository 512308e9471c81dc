#include "common/search/sampled/pace.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/search/options/tuning.h"

namespace tscgrid {

std::optional<int64_t> Pace::Expect(const Outlook& outlook) {
  islands_ = outlook.islands;
  const int64_t horizon = most_work_per_gate_ ? 0 : work_ + outlook.evaluations_left.value_or(0);
  if (std::exchange(horizon_, horizon) == horizon || !timed_ || horizon <= work_)
    return std::nullopt;
  return MovesLeft(*timed_);
}

int64_t Pace::Share(double share) const {
  const int64_t gates = plain_gates_ + 1;
  int64_t least = tuning::kLeastWorkPerGate * gates;
  if (horizon_ > work_) least = std::min(least, horizon_ / tuning::kFirstRoundDivisor);
  const int64_t work = std::clamp(
      work_, least, most_work_per_gate_.value_or(tuning::kSampledMatureWorkPerGate) * gates);
  return static_cast<int64_t>(share * static_cast<double>(work));
}

int Pace::Rounds() const {
  if (islands_ <= 2) return 1;
  const double rate = plain_gates_ < tuning::kLeastGatesForFocus ? tuning::kWholeRoundsPerRoot
                                                                 : tuning::kFocusedRoundsPerRoot;
  return std::clamp(static_cast<int>(std::lround(rate * std::sqrt(islands_))), 2,
                    tuning::kMostRounds);
}

double Pace::Focus(int gates) const {
  if (gates < tuning::kLeastGatesForFocus) return 1;
  return std::min(std::max(tuning::kIslandsPerGate / islands_, tuning::kLeastFocusedGates / gates),
                  1.0);
}

double Pace::Heat(double per_doubling) const {
  if (plain_gates_ >= tuning::kLeastGatesForFocus) return 1;
  return 1 + per_doubling * std::log2(std::min(islands_, tuning::kMostIslandsForHeat));
}

double Pace::Progress() const {
  return horizon_ > work_ ? static_cast<double>(work_) / static_cast<double>(horizon_) : 0;
}

bool Pace::BeginsLastRound(double shaping_share, bool plan_is_collapsing) {
  const double start =
      plan_is_collapsing && !is_last_round_ ? tuning::kLateLastRoundStart : tuning::kLastRoundStart;
  const bool is_last =
      horizon_ > work_ &&
      static_cast<double>(work_ + Share(1)) >= start * static_cast<double>(horizon_) &&
      horizon_ - work_ <= tuning::kMostLastRoundWorkPerGate * (plain_gates_ + 1);
  if (std::exchange(is_last_round_, is_last) || !is_last) return false;
  const double span = shaping_share * (1 - Progress());
  shaping_end_ = Progress() + span;
  shaping_span_ = span / Rounds();
  return true;
}

int64_t Pace::BeginBrief(int64_t moves) {
  timed_.reset();
  return moves;
}

int64_t Pace::BeginShaping(int64_t moves) {
  return Begin(moves, shaping_span_, tuning::kMostShareOfRest);
}

int64_t Pace::BeginChecking(int64_t moves, bool may_fail) {
  return Begin(moves, (1 - shaping_end_) / Rounds(),
               may_fail ? tuning::kMostRiskyShareOfRest : tuning::kMostShareOfRest);
}

int64_t Pace::Begin(int64_t moves, double span, double most_of_rest) {
  if (!is_last_round_ || horizon_ <= work_) return BeginBrief(moves);
  return MovesLeft(timed_.emplace(Timed{work_, std::min(span / (1 - Progress()), most_of_rest)}));
}

int64_t Pace::MovesLeft(const Timed& pass) const {
  return pass.start +
         static_cast<int64_t>(pass.share * static_cast<double>(horizon_ - pass.start)) - work_;
}

}  // namespace tscgrid
