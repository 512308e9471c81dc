#include "common/search/sampled/annealing_pass.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/search/options/tuning.h"

namespace tscgrid {

AnnealingPass::AnnealingPass(GroupedCircuit circuit, const Options& options, WordStore& words,
                             Random& random)
    : options_(options),
      words_(words),
      random_(random),
      circuit_(std::move(circuit)),
      moves_left_(std::max<int64_t>(options.moves, 1)),
      start_(options.start),
      excess_weight_(options.excess_weight) {
  const Registers* const registers = words.registers();
  state_check_is_aside_ = registers != nullptr && registers->keeps_check_apart &&
                          circuit_.groups.size() > 1 &&
                          std::erase(circuit_.groups, registers->check) > 0;
  // A short pass has no time to recover from heat, or to bring back checks that it dropped.
  const double decades = std::log10(
      static_cast<double>(moves_left_) / options.focus / (circuit_.logic.gate_count() + 1) + 1);
  start_.temperature *=
      std::min((options.plain ? tuning::kPlainHeat : tuning::kCheckedHeat).At(decades), 1.0);
  start_.penalty_weight = std::max(start_.penalty_weight, tuning::kLeastPenaltyWeight.At(decades));
}

GroupedCircuit AnnealingPass::circuit() const {
  GroupedCircuit whole = circuit_;
  if (state_check_is_aside_) whole.groups.push_back(words_.registers()->check);
  return whole;
}

double AnnealingPass::Objective() const {
  if (options_.cells != nullptr && walk_->excess() > 0)
    return walk_->price() + (tuning::kFinalExcessPrice + (cutout_ ? 0 : gates_)) *
                                (walk_->excess() + (cutout_ ? 0 : 1));
  return walk_->price() + tuning::kFinalDepthPenaltyWeight * walk_->excess();
}

int64_t AnnealingPass::ReviewAfter(int64_t done) const {
  return done == 0 ? 0 : done + std::max<int64_t>(length_ / 64, tuning::kLeastMovesPerReview);
}

void AnnealingPass::BeginWalk() {
  const Circuit& logic = circuit_.logic;
  std::optional<Window> window;
  if ((logic.gate_count() <= options_.most_whole_gates || options_.weak_gate) &&
      logic.signal_count() <= tuning::kMostWalkSignals &&
      circuit_.groups.size() < kMaxWindowGroups) {
    window = words_.WholeWindow(circuit_, random_);
    if (options_.max_depth) window->timing = WholeTiming(logic, *options_.max_depth);
    window->cell_limits = options_.cell_limits;
    gates_ = logic.gate_count();
    length_ = moves_left_;
  } else {
    const Fanouts fanouts(circuit_);
    const Signal centre =
        options_.weak_gate.value_or(logic.first_gate() + random_.Below(logic.gate_count()));
    const int most = options_.plain && words_.exhaustive() ? tuning::kExhaustiveWindowGates
                     : options_.plain                      ? tuning::kPlainWindowGates
                                                           : tuning::kCheckedWindowGates;
    const int size = std::min(most, options_.most_whole_gates);
    WindowGates chosen = ChooseWindow(circuit_, fanouts, words_.rows(), centre,
                                      size / 4 + random_.Below(size - size / 4 + 1), random_);
    gates_ = static_cast<int>(chosen.gates.size());
    // Each gate is in a few windows. Cutting one out is work too.
    length_ = options_.weak_gate
                  ? moves_left_
                  : options_.moves * gates_ / (tuning::kWindowsPerGate * logic.gate_count());
    length_ = std::max<int64_t>(
        length_, std::min(logic.gate_count(), tuning::kAmortisedMovesPerGate * gates_));
    moves_left_ -= logic.gate_count() / 16 + 1;
    if (gates_ == 0) return;
    cutout_.emplace(circuit_, fanouts, std::move(chosen), words_.conditions());
    window = cutout_->Open(words_, options_.max_depth, random_);
    if (options_.cell_limits)
      window->cell_limits = cutout_->LimitsWithin(*options_.cell_limits, *options_.cells);
  }
  moves_left_ -= length_;
  if (state_check_is_aside_) window->flip_flops = 0;
  window->cells = options_.cells;
  window->miter_stages = options_.miter_stages;
  walk_ = std::make_unique<SampledWalk>(*std::move(window), options_.plain, random_);
  if (!cutout_ && options_.focus < 1) walk_->Focus(static_cast<int>(options_.focus * gates_));
  done_ = reviewed_ = overtimes_ = 0;
  next_review_ = 0;
  best_.reset();
  best_objective_ = cutout_ && !options_.weak_gate ? Objective() : HUGE_VAL;
}

// The weight rises while the walk is over its limits and falls while it is not, so that the walk
// stays near them: mostly beyond at first, and mostly within at the end.
void AnnealingPass::AdaptExcessWeight(double progress) {
  const double wanted = std::lerp(tuning::kEarlyLateShare, tuning::kFinalLateShare, progress);
  const double rate = tuning::kExcessWeightSteps * tuning::kMovesPerUpdate /
                      static_cast<double>(std::max<int64_t>(length_, 1));
  excess_weight_ = std::clamp(
      excess_weight_ * std::exp(std::min(rate, 1.0) * ((walk_->excess() > 0 ? 1 : 0) - wanted)),
      tuning::kLeastExcessWeight, tuning::kMostExcessWeight);
  walk_->set_excess_weight(excess_weight_ / parameters_.penalty_weight);
}

// A walk that ends unsound goes on for a while, cold and at a rising penalty weight.
void AnnealingPass::Review() {
  const bool sound = options_.plain || walk_->Audit();
  const bool ended = done_ >= length_;
  reviewed_ = done_;
  if (sound && Objective() <= best_objective_ && (!options_.plain || 2 * done_ >= length_)) {
    best_ = walk_->circuit();
    best_objective_ = Objective();
  }
  if (!ended) {
    next_review_ = std::min(ReviewAfter(done_), length_);
    return;
  }
  const bool hopeless = walk_->price() > best_objective_;
  if (sound || hopeless || ++overtimes_ > tuning::kMostOvertimes) return EndWalk();
  parameters_.penalty_weight *= tuning::kOvertimeStiffening;
  next_review_ = done_ + tuning::kOvertimeMovesPerGate * (gates_ + 1);
}

void AnnealingPass::EndWalk() {
  for (const InputWord& word : walk_->counterexamples()) words_.Learn(word);
  if (!cutout_) {
    sound_ = best_.has_value();
    circuit_ = Compact(best_ ? *best_ : walk_->circuit());
  } else if (best_) {
    circuit_ = cutout_->Splice(*best_);
  }
  cutout_.reset();
  walk_.reset();
}

void AnnealingPass::SetMovesLeft(int64_t moves) {
  if (walk_ && !cutout_) {
    if (done_ >= length_) return;
    length_ = done_ + std::max<int64_t>(moves, 1);
    next_review_ = std::min(ReviewAfter(reviewed_), length_);
  } else if (moves_left_ > 0) {
    moves_left_ = std::max<int64_t>(moves - (walk_ ? length_ - done_ : 0), walk_ ? 0 : 1);
  }
}

bool AnnealingPass::Step() {
  if (!walk_) {
    if (moves_left_ <= 0 || circuit_.logic.gates.empty()) return false;
    BeginWalk();
    return true;
  }
  if (done_ % tuning::kMovesPerUpdate == 0 && done_ <= length_) {
    const double progress =
        static_cast<double>(done_) / static_cast<double>(std::max<int64_t>(length_, 1));
    const auto between = [&](double first, double last) {
      return first * std::pow(last / first, progress);
    };
    const AnnealingParameters& start = start_;
    const double freezing = options_.cells != nullptr && !options_.plain
                                ? tuning::kCellFreezingTemperature
                                : tuning::kFreezingTemperature;
    parameters_ = {
        progress > tuning::kFreezingProgress
            ? freezing
            : between(start.temperature,
                      std::min(start.temperature, tuning::kSampledFinalTemperature)),
        options_.plain
            ? between(tuning::kDepthPenaltyWeight, tuning::kFinalDepthPenaltyWeight)
            : between(start.penalty_weight,
                      std::max(start.penalty_weight, tuning::kSampledFinalPenaltyWeight))};
    if (options_.cell_limits) AdaptExcessWeight(progress);
  }
  done_ < length_ ? walk_->Step(parameters_) : walk_->Mend(parameters_);
  // A walk passes through sound circuits that are smaller than the one that it ends on.
  const bool promising =
      (!options_.plain || (options_.cell_limits && 2 * done_ >= length_)) &&
      walk_->penalty() == 0 && Objective() < best_objective_ &&
      done_ >= reviewed_ + (done_ < length_ ? tuning::kMovesPerGateAndReview * gates_ : 1);
  if (++done_ >= next_review_ || promising) Review();
  return true;
}

}  // namespace tscgrid
