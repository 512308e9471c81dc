#include "common/search/rewiring/weak_gates.h"

#include <algorithm>
#include <cmath>

#include "common/search/options/tuning.h"
#include "common/sim/weakness.h"

namespace tscgrid {
namespace {

constexpr int kMostRegionDepth = 24;  // Below it, a gate gets a flip of its own.
constexpr size_t kFlipsPerTrace = 16;

}  // namespace

WeakGates::WeakGates(const Network& network, Signatures& values, const RowKernels& kernels,
                     Goal goal)
    : network_(network),
      values_(values),
      kernels_(kernels),
      goal_(goal),
      penalties_(network.slots()),
      queued_(network.slots()),
      masks_(values.chunks(), 2 * kMostRegionDepth + 4) {}

bool WeakGates::IsStem(Slot gate) const {
  return network_[gate].readers != 1 || network_[gate].groups != 0 ||
         network_.first_output()[gate] >= 0 || !network_.IsGate(gate);
}

bool WeakGates::AreTouched() const {
  return std::ranges::any_of(network_.saved(),
                             [&](const auto& each) { return penalties_[each.slot] > 0; });
}

void WeakGates::Enqueue(Slot gate) {
  if (gate < values_.first_state() || !network_[gate].live || queued_[gate] == change_) return;
  queued_[gate] = change_;
  queue_.push_back(gate);
}

// The stems that feed the gate's region.
void WeakGates::EnqueueBelow(Slot slot) {
  for (const Slot input : {network_[slot].a, network_[slot].b}) {
    if (input < values_.first_state() || queued_[input] == change_) continue;
    IsStem(input) ? Enqueue(input) : EnqueueBelow(input);
  }
}

void WeakGates::Note(Slot gate, float penalty) {
  if (penalty == penalties_[gate]) return;
  old_penalties_.emplace_back(gate, penalties_[gate]);
  total_ += penalty - penalties_[gate];
  penalties_[gate] = penalty;
}

// The gate's masks are at `depth`. They are read only if it may be `insecure`, or tests count.
void WeakGates::JudgeRegion(Slot gate, int depth, bool insecure) {
  const SlotGate own = network_.IsGate(gate) ? network_[gate] : SlotGate{gate, gate, kBuffer};
  const LockRole role = network_.RoleOf(gate);
  const int chunks = values_.chunks();
  const uint64_t* const wrong = masks_[2 * depth];
  const uint64_t* const alarm = masks_[2 * depth + 1];
  const int silent = insecure ? kernels_.count_left(wrong, values_.tested(), alarm, chunks) : 0;
  const bool is_silent = silent > 0 && role <= LockRole::kLocked;
  const int patterns =
      counts_tests() ? kernels_.patterns(values_[own.a], values_[own.b], alarm, chunks) : 0xf;
  const bool untested = role != LockRole::kInterior && kUntestedFaults[own.function][patterns] > 0;
  float penalty = untested ? tuning::kSampledUntestedWeight : 0;
  if (is_silent)
    penalty +=
        1 + (IsStem(gate) ? tuning::kStemPenalty : 0) +
        tuning::kSampledSilenceWeight * std::sqrt(static_cast<float>(silent) / values_.words());
  Note(gate, penalty);
  if (scanning_ && (is_silent || untested)) {
    int word = is_silent ? 0 : -1;
    while (is_silent &&
           (!BitOf(wrong, word) || BitOf(alarm, word) || !BitOf(values_.tested(), word)))
      ++word;
    findings_.push_back({gate, word, patterns});
  }
  for (const bool first : {true, false}) {
    const Slot input = first ? own.a : own.b;
    if (!network_.IsGate(input) || IsStem(input) || queued_[input] == change_) continue;
    if (depth == kMostRegionDepth) {
      Enqueue(input);
      continue;
    }
    if (silent > 0 || counts_tests()) {
      // Where the other input lets this one through.
      const Polynomial& terms = kPolynomials[own.function];
      const bool at_zero = (first ? terms.with_a : terms.with_b) != 0;
      const bool at_one = at_zero != (terms.with_both != 0);
      const Function passes = (at_zero ? 0b0010 : 0) | (at_one ? 0b1000 : 0);
      const uint64_t* const other = values_[first ? own.b : own.a];
      if (silent > 0) kernels_.evaluate(passes, wrong, other, masks_[2 * depth + 2], wrong, chunks);
      kernels_.evaluate(passes, alarm, other, masks_[2 * depth + 3], alarm, chunks);
    }
    JudgeRegion(input, depth + 1, silent > 0);
  }
}

// Flips the queue up to `end`. It gives up once even mending those that are left would not do.
bool WeakGates::Drain(size_t end, double most) {
  while (flipped_ < std::min(end, queue_.size())) {
    const size_t first = flipped_;
    const size_t count = std::min(std::min(end, queue_.size()) - first, kFlipsPerTrace);
    const uint32_t observed = values_.TraceCones(std::span(queue_).subspan(first, count));
    double hope = 0;
    for (size_t i = 0; i < count; ++i) hope += penalties_[queue_[first + i]];
    for (size_t i = 0; i < count; ++i, ++flipped_) {
      const Slot gate = queue_[flipped_];
      const bool drives_output = (observed >> i & 1) != 0;
      hope -= penalties_[gate];
      if (drives_output || counts_tests())
        values_.Flip(gate, static_cast<int>(i), masks_[0], masks_[1]);
      const bool plain = goal_ == Goal::kIrredundancy;
      if (counts_tests())
        kernels_.evaluate(kAnd, masks_[plain ? 0 : 1], values_.tested(), masks_[1], masks_[1],
                          values_.chunks());
      JudgeRegion(gate, 0, drives_output && !plain);
      if (total_ - hope > most) return false;
    }
  }
  return total_ <= most;
}

const std::vector<WeakGates::Finding>& WeakGates::Scan() {
  for (Slot input = values_.first_state(); !network_.IsGate(input); ++input) Enqueue(input);
  for (const Slot gate : network_.order()) {
    if (IsStem(gate)) Enqueue(gate);
  }
  return Scan({});
}

const std::vector<WeakGates::Finding>& WeakGates::Scan(std::span<const Slot> gates) {
  findings_.clear();
  scanning_ = true;
  for (const Slot gate : gates) Enqueue(gate);
  Drain(SIZE_MAX, HUGE_VAL);
  scanning_ = false;
  Commit();
  return findings_;
}

// First the gates that lost or gained a use, which is where most moves go wrong.
bool WeakGates::JudgeNearby(double most) {
  for (const auto& [slot, old] : network_.saved()) {
    if (!network_[slot].live) Note(slot, 0);
    if (old.live && !network_.IsRedefined(slot)) Enqueue(slot);
  }
  for (const auto& [slot, old] : network_.saved()) Enqueue(slot);
  for (const Signatures::Change& change : values_.changes()) Enqueue(change.slot);
  for (size_t i = 0; i < queue_.size() && queue_.size() < tuning::kNearbyFlips; ++i)
    EnqueueBelow(queue_[i]);
  return Drain(SIZE_MAX, most);
}

bool WeakGates::JudgeUpstream(double most) {
  for (size_t i = 0; i < queue_.size() && queue_.size() < tuning::kUpstreamFlips; ++i)
    EnqueueBelow(queue_[i]);
  return Drain(SIZE_MAX, most);
}

bool WeakGates::JudgeAmong(std::span<const Slot> gates, double most) {
  for (const Slot gate : gates) {
    if (IsStem(gate)) Enqueue(gate);
  }
  return Drain(SIZE_MAX, most);
}

void WeakGates::Commit() {
  for (const auto& [gate, old] : old_penalties_) {
    if (old == 0 && std::ranges::count(weak_, gate) == 0) weak_.push_back(gate);
  }
  if (!old_penalties_.empty()) {
    std::erase_if(weak_, [&](Slot gate) { return penalties_[gate] == 0; });
    total_ = 0;
    for (const Slot gate : weak_) total_ += penalties_[gate];
  }
  committed_total_ = total_;
  old_penalties_.clear();
  Undo();
}

void WeakGates::Undo() {
  for (auto old = old_penalties_.rbegin(); old != old_penalties_.rend(); ++old)
    penalties_[old->first] = old->second;
  total_ = committed_total_;
  old_penalties_.clear();
  queue_.clear();
  flipped_ = 0;
  ++change_;
}

std::optional<int> WeakGates::TestWord(Slot gate, int pattern) {
  values_.TraceCones({&gate, 1});
  values_.Flip(gate, 0, masks_[0], masks_[1]);
  const uint64_t* const a = values_[network_[gate].a];
  const uint64_t* const b = values_[network_[gate].b];
  for (int i = 0; i < values_.chunks(); ++i) {
    const uint64_t words = Apply(1 << pattern, a[i], b[i]) & masks_[1][i] & values_.tested()[i];
    if (words != 0) return 64 * i + std::countr_zero(words);
  }
  return std::nullopt;
}

}  // namespace tscgrid
