#include "common/search/rewiring/sampled_walk.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "common/search/mapping/polarity.h"
#include "common/search/options/tuning.h"
#include "common/search/rewiring/cell_moves.h"
#include "common/search/rewiring/timing.h"

namespace tscgrid {

namespace {

int SampleChunks(const Window& window, bool plain) {
  const bool has_rare_words = !plain && window.spare_words == 0 &&
                              window.circuit.logic.gate_count() > tuning::kMostGatesForOneSample;
  return std::min(window.words.chunks, (has_rare_words ? 2 : 1) * tuning::kSampleChunks);
}

Window ReadyForWalk(Window window, bool plain) {
  if (plain && window.cells != nullptr)
    window.circuit = WithoutSharedInverters(std::move(window.circuit));
  return window;
}

// The same whenever a change is tried again with the same budget, whatever slots its new gates get.
uint64_t KeyOfChange(const Network& network, int conflicts) {
  const auto name = [&](Slot slot) -> uint64_t { return network.Before(slot).live ? slot : 0; };
  uint64_t key = conflicts;
  for (const auto& [slot, old] : network.saved()) {
    const SlotGate& gate = network[slot];
    if (!network.IsRedefined(slot) && gate.groups == old.groups) continue;
    const auto [low, high] = std::minmax({name(gate.a), name(gate.b)});
    key += Random::Derive(name(slot), low << 16 | high);
  }
  return key;
}

}  // namespace

SampledWalk::SampledWalk(Window window, std::optional<Surcharges> plain, Random& random,
                         const VectorTarget& target)
    : window_(ReadyForWalk(std::move(window), plain.has_value())),
      plain_(plain ? std::optional(plain->For(window_.cells)) : std::nullopt),
      kernels_(RowKernelsOf(target)),
      random_(random),
      network_(window_.circuit, window_.open_groups),
      sample_(network_, window_, SampleChunks(window_, plain.has_value()), kernels_, random),
      weak_gates_(
          network_, sample_.values(), kernels_,
          window_.scarce_tests ? WeakGates::Goal::kSelfChecking : WeakGates::Goal::kSecurity),
      moves_(network_, sample_, kernels_, random, window_.state_parity),
      confirmation_(network_, window_, kernels_, random),
      audit_(network_, confirmation_.pool(), kernels_, WeakGates::Goal::kSelfChecking),
      unsettled_keys_(std::bit_ceil(16 * static_cast<size_t>(network_.slots()))) {
  if (window_.cells != nullptr) cells_.emplace(network_, window_, plain_);
  excess_ = Excess();
  if (plain_) {
    for (const Slot gate : network_.order())
      surcharge_ += plain_->Of(network_[gate].function, network_[gate].readers);
  } else {
    LearnTests();
  }
}

// The network is sorted, unless it is in cells.
double SampledWalk::Excess() {
  if (cells_ && cells_->limits() != nullptr) return cells_->limits()->Excess();
  return window_.timing ? ExcessDepth(network_, *window_.timing) : 0;
}

bool SampledWalk::Refuse() {
  if (cells_) cells_->Undo();
  network_.Undo();
  weak_gates_.Undo();
  sample_.values().Undo();
  if (const std::optional<int> word = confirmation_.Undo()) {
    ++statistics_.refuted;
    if (!sample_.has_all_words()) sample_.Learn(confirmation_.pool(), *word);
  }
  return false;
}

// Ends the change that is under way, which has been swept and priced. The cheap tests come first.
bool SampledWalk::Try(double limit, double penalty_weight, int conflicts) {
  const double surcharge = surcharge_ + (plain_ ? plain_->AddedTo(network_) : 0);
  double room = (limit - size() - surcharge) / penalty_weight;
  if (room < 0) return Refuse();
  network_.Sort();
  const double excess = Excess();
  room -= excess_weight_ * excess;
  if (room < 0) return Refuse();
  const uint64_t key = KeyOfChange(network_, conflicts);
  uint64_t& unsettled = unsettled_keys_[key & (unsettled_keys_.size() - 1)];
  if (unsettled == key && !random_.Chance(tuning::kUnsettledRetryChance)) return Refuse();
  ++statistics_.simulated;
  sample_.values().Update();
  if (sample_.values().FindViolation() || (!plain_ && !weak_gates_.JudgeNearby(room)))
    return Refuse();
  const Miter::Result result =
      confirmation_.Check(conflicts, limit == HUGE_VAL ? INT32_MAX : window_.miter_stages);
  if (result == Miter::Result::kUnknown) {
    ++statistics_.unsettled;
    unsettled = key;
  }
  if (result == Miter::Result::kUnknown || result == Miter::Result::kFails) return Refuse();

  // A change that holds whatever enters it leaves the flips of all other gates as they were.
  if (!plain_ && !(result == Miter::Result::kHoldsLocally && window_.flip_flops == 0
                       ? weak_gates_.JudgeAmong(confirmation_.nearby(), room)
                       : weak_gates_.JudgeUpstream(room))) {
    return Refuse();
  }
  ++statistics_.accepted;
  surcharge_ = surcharge;
  excess_ = excess;
  if (cells_) cells_->Commit();
  moves_.Commit();
  weak_gates_.Commit();
  sample_.Commit();
  confirmation_.Commit();
  network_.Commit();
  return true;
}

// Under limits, often one that they bear on.
Slot SampledWalk::PickForCells() {
  const LimitWatch* const limits = cells_.value().limits();
  if (limits != nullptr && !limits->critical().empty() &&
      random_.Chance(excess_ > 0 ? tuning::kLateCriticalChance : tuning::kCriticalChance)) {
    if (const Slot slot = random_.Pick(limits->critical()); network_[slot].live) return slot;
  }
  return moves_.AnyGate();
}

bool SampledWalk::TryRebinding(double limit, double penalty_weight) {
  if (!Rebind(cells_.value(), PickForCells(), random_)) return Refuse();
  const double room = (limit - price()) / penalty_weight - weak_gates_.penalty();
  const double excess = room < 0 ? 0 : Excess();
  if (room < excess_weight_ * excess) return Refuse();
  ++statistics_.accepted;
  excess_ = excess;
  cells_.value().Commit();
  return true;
}

bool SampledWalk::Propose(int slack, bool only_mends) {
  if (network_.order().empty()) return false;
  LimitWatch* const limits = cells_ ? cells_->limits() : nullptr;
  if (cells_ && !only_mends) {
    const bool has_repeaters = limits != nullptr || !plain_;
    if (has_repeaters && random_.Chance(limits != nullptr ? tuning::kLimitedRepeaterShare
                                                          : tuning::kRepeaterShare)) {
      const Slot near = PickForCells();
      const std::array signals = {near, network_[near].a, network_[near].b};
      return AddRepeater(network_, *cells_, random_.Pick(signals), random_);
    }
    if (limits != nullptr && excess_ > 0 && random_.Chance(tuning::kCellShortenShare))
      return ShortenPath(network_, limits->arrivals(), PickForCells(), random_);
    if (limits != nullptr && random_.Chance(tuning::kCriticalResubstituteShare))
      return moves_.Resubstitute(PickForCells(), slack + 1);
  } else if (window_.timing && plain_ && excess_ > 0 && random_.Chance(tuning::kShortenShare)) {
    SlotLevels levels;
    FindLevels(network_, *window_.timing, levels);
    return ShortenPath(network_, levels, random_.Pick(network_.order()), random_);
  }
  return moves_.Propose(!plain_, slack, weak_gates_.weak(), only_mends);
}

bool SampledWalk::Step(AnnealingParameters parameters, bool only_mends) {
  if (++statistics_.tried >= next_scan_ && !plain_) LearnTests();
  LimitWatch* const limits = cells_ ? cells_->limits() : nullptr;
  if (limits != nullptr && statistics_.tried >= next_survey_) {
    next_survey_ = statistics_.tried + tuning::kMovesPerSurvey;
    limits->Survey();
  }
  // The threshold is drawn first, so that a change that fails on size alone is never simulated.
  const double slack = -parameters.temperature * std::log(static_cast<float>(random_.Unit()));
  const double before = size();
  const double weight =
      parameters.penalty_weight *
      (1 + tuning::kSampledConvexity * weak_gates_.penalty() / (network_.size() + 1));
  const double limit = price() + weight * penalty() + slack;
  if (cells_ && !only_mends && !network_.order().empty() &&
      random_.Chance(limits != nullptr ? tuning::kLimitedRebindShare : tuning::kRebindShare))
    return TryRebinding(limit, weight);
  if (!Propose(static_cast<int>(slack + (cells_ ? tuning::kCellSlack : 0)), only_mends))
    return Refuse();
  network_.Sweep();
  if (!network_.has_room()) return Refuse();
  // A change that touches no weak gate seldom mends one.
  const double most = plain_ || excess_ > 0 || weak_gates_.AreTouched() ? limit : before + slack;
  if (cells_) cells_->Follow(most - surcharge_ - (plain_ ? plain_->AddedTo(network_) : 0));
  if (!plain_ && size() > most) return Refuse();
  return Try(limit, weight,
             size() < before ? tuning::kShrinkingConflicts : tuning::kNeutralConflicts);
}

// Judges the sample afresh, and gives it the tests that it lacks and the pool has.
void SampledWalk::LearnTests() {
  next_scan_ = statistics_.tried +
               std::max(tuning::kMovesPerScan, tuning::kMovesPerScanAndGate * network_.size());
  bool learnt = false;
  for (const WeakGates::Finding& finding : weak_gates_.Scan()) {
    if (!window_.scarce_tests || sample_.has_all_words()) return;
    for (int pattern = 0; pattern < 4; ++pattern) {
      if ((finding.test_patterns >> pattern & 1) != 0 || finding.silent_word >= 0) continue;
      const std::optional<int> word = audit_.TestWord(finding.gate, pattern);
      if (word) sample_.Learn(confirmation_.pool(), *word);
      learnt = learnt || word;
    }
  }
  if (learnt) weak_gates_.Scan();
}

bool SampledWalk::Audit() {
  bool sound = false;
  bool secure = false;
  bool progress = true;
  for (int round = 0; progress && round < tuning::kRedundancyRounds; ++round) {
    const std::vector<WeakGates::Finding>& findings = audit_.Scan();
    sound = findings.empty();
    secure = std::ranges::all_of(findings, [](const auto& each) { return each.silent_word < 0; });
    progress = false;
    for (const WeakGates::Finding& finding : findings) {
      if (finding.silent_word >= 0) {
        if (!sample_.has_all_words()) sample_.Learn(confirmation_.pool(), finding.silent_word);
      } else if (BeginSimplifying(network_, finding)) {
        network_.Sweep();
        if (cells_) cells_->Follow(-HUGE_VAL);
        const int64_t refuted = statistics_.refuted;
        progress = Try(HUGE_VAL, 1, tuning::kRedundancyConflicts) || progress ||
                   (window_.whole && !window_.scarce_tests && statistics_.refuted > refuted);
      }
    }
  }
  LearnTests();
  return sound || (secure && window_.tolerates_untested) ||
         (secure && !progress && window_.whole && !window_.scarce_tests && window_.spare_words > 0);
}

}  // namespace tscgrid
