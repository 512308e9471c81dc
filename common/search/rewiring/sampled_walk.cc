#include "common/search/rewiring/sampled_walk.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "common/search/options/tuning.h"
#include "common/search/rewiring/timing.h"

namespace tscgrid {

namespace {

int SampleChunks(const Window& window, bool plain) {
  const bool has_rare_words = !plain && window.spare_words == 0 &&
                              window.circuit.logic.gate_count() > tuning::kMostGatesForOneSample;
  return std::min(window.words.chunks, (has_rare_words ? 2 : 1) * tuning::kSampleChunks);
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
    : window_(std::move(window)),
      plain_(plain),
      kernels_(RowKernelsOf(target)),
      random_(random),
      network_(window_.circuit, window_.open_groups),
      sample_(network_, window_, SampleChunks(window_, plain.has_value()), kernels_, random),
      weak_gates_(
          network_, sample_.values(), kernels_,
          window_.scarce_tests ? WeakGates::Goal::kSelfChecking : WeakGates::Goal::kSecurity),
      moves_(network_, sample_, kernels_, random),
      confirmation_(network_, window_, kernels_, random),
      audit_(network_, confirmation_.pool(), kernels_, WeakGates::Goal::kSelfChecking),
      unsettled_keys_(std::bit_ceil(16 * static_cast<size_t>(network_.slots()))) {
  if (window_.timing) excess_depth_ = ExcessDepth(network_, *window_.timing);
  if (plain_) {
    for (const Slot gate : network_.order())
      surcharge_ += plain_->Of(network_[gate].function, network_[gate].readers);
  } else {
    LearnTests();
  }
}

bool SampledWalk::Refuse() {
  network_.Undo();
  weak_gates_.Undo();
  sample_.values().Undo();
  if (const std::optional<int> word = confirmation_.Undo()) {
    ++statistics_.refuted;
    if (!sample_.has_all_words()) sample_.Learn(confirmation_.pool(), *word);
  }
  return false;
}

// Ends the change that is under way, which has been swept. The cheap tests come first.
bool SampledWalk::Try(double limit, double penalty_weight, int conflicts) {
  const double surcharge = surcharge_ + (plain_ ? plain_->AddedTo(network_) : 0);
  double room = (limit - network_.size() - surcharge) / penalty_weight;
  if (room < 0) return Refuse();
  network_.Sort();
  const double excess = window_.timing ? ExcessDepth(network_, *window_.timing) : 0;
  room -= excess;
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
  if (!plain_ && !(result == Miter::Result::kHoldsLocally
                       ? weak_gates_.JudgeAmong(confirmation_.nearby(), room)
                       : weak_gates_.JudgeUpstream(room))) {
    return Refuse();
  }
  ++statistics_.accepted;
  surcharge_ = surcharge;
  excess_depth_ = excess;
  moves_.Commit();
  weak_gates_.Commit();
  sample_.Commit();
  confirmation_.Commit();
  network_.Commit();
  return true;
}

bool SampledWalk::Step(AnnealingParameters parameters, bool only_mends) {
  if (++statistics_.tried >= next_scan_ && !plain_) LearnTests();
  // The threshold is drawn first, so that a change that fails on size alone is never simulated.
  const double slack = -parameters.temperature * std::log(static_cast<float>(random_.Unit()));
  const int before = network_.size();
  const double weight = parameters.penalty_weight *
                        (1 + tuning::kSampledConvexity * weak_gates_.penalty() / (before + 1));
  const double limit = price() + weight * penalty() + slack;
  const bool shortens = plain_ && excess_depth_ > 0 && !network_.order().empty() &&
                        random_.Chance(tuning::kShortenShare);
  if (!(shortens
            ? ShortenPath(network_, window_.timing.value(), random_)
            : moves_.Propose(!plain_, static_cast<int>(slack), weak_gates_.weak(), only_mends)))
    return Refuse();
  network_.Sweep();
  // A change that touches no weak gate seldom mends one.
  if (!network_.has_room() || (!plain_ && network_.size() > before + slack && excess_depth_ == 0 &&
                               !weak_gates_.AreTouched())) {
    return Refuse();
  }
  return Try(limit, weight,
             network_.size() < before ? tuning::kShrinkingConflicts : tuning::kNeutralConflicts);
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
        const int64_t refuted = statistics_.refuted;
        progress = Try(HUGE_VAL, 1, tuning::kRedundancyConflicts) || progress ||
                   (window_.whole && !window_.scarce_tests && statistics_.refuted > refuted);
      }
    }
  }
  LearnTests();
  return sound ||
         (secure && !progress && window_.whole && !window_.scarce_tests && window_.spare_words > 0);
}

}  // namespace tscgrid
