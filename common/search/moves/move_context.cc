#include "common/search/moves/move_context.h"

#include <algorithm>

#include "common/search/options/tuning.h"

namespace tscgrid {

MoveContext::MoveContext(const WordSet& words, const VectorTarget& target, Random& random)
    : words_(words),
      random_(random),
      search_(words, target, random),
      rows_(words.chunks(), kAlarmRow + 1) {}

const uint64_t* MoveContext::Values(Signal signal) {
  const int added = signal - circuit_->signal_count();
  if (added < 0) return simulator_->Values(signal);
  const Gate gate = editor_.added()[added];
  const uint64_t* const a = Values(gate.a);
  const uint64_t* const b = Values(gate.b);
  uint64_t* const row = rows_[added];
  for (int i = 0, chunks = words_.chunks(); i < chunks; ++i)
    row[i] = Apply(gate.function, a[i], b[i]);
  return row;
}

void MoveContext::OfferDivisors(std::span<const Signal> focus) {
  search_.Clear();
  std::span<const Signal> divisors = editor_.available();
  if (divisors.size() > DivisorSearch::kMaxDivisors - kMaxPairs) {
    OfferWindow(focus);
    divisors = signals_;
  }
  search_.AddDivisors(divisors, simulator_->Values(0));
  const auto favour_inputs = [&](Signal signal, const auto& then) {
    if (signal < circuit_->first_gate()) return;
    for (const Signal input : {circuit_->GateOf(signal).a, circuit_->GateOf(signal).b}) {
      search_.Favour(input);
      then(input);
    }
  };
  for (const Signal signal : focus) {
    favour_inputs(signal, [&](Signal input) { favour_inputs(input, [](Signal) {}); });
  }
}

// The inputs, the nearest signals upstream, gates built on those alone, and then any others.
void MoveContext::OfferWindow(std::span<const Signal> focus) {
  constexpr size_t kRandomDraws =
      DivisorSearch::kMaxDivisors - kMaxPairs - tuning::kRelatedDivisors;
  in_window_.assign(circuit_->signal_count(), 0);
  signals_.clear();
  const auto include = [&](Signal signal) {
    if (signal == kZero || in_window_[signal] != 0 || !editor_.IsAvailable(signal)) return;
    in_window_[signal] = 1;
    signals_.push_back(signal);
  };
  const auto include_inputs = [&](Signal signal) {
    if (signal < circuit_->first_gate()) return;
    include(circuit_->GateOf(signal).a);
    include(circuit_->GateOf(signal).b);
  };
  for (const Signal signal : focus) include_inputs(signal);
  for (size_t i = 0; i < signals_.size() && signals_.size() < tuning::kUpstreamDivisors; ++i) {
    include_inputs(signals_[i]);
  }
  for (int s = kFirstInput;
       s < circuit_->signal_count() && signals_.size() < tuning::kRelatedDivisors; ++s) {
    if (s < circuit_->first_gate() ||
        (in_window_[circuit_->GateOf(s).a] & in_window_[circuit_->GateOf(s).b]) != 0) {
      include(s);
    }
  }
  for (size_t i = 0; i < kRandomDraws; ++i) include(random_.Pick(editor_.available()));
  std::sort(signals_.begin(), signals_.end());
}

void MoveContext::OfferCheckPairs(std::span<const Signal> taken) {
  if (circuit_->checks.size() < 3 || !random_.Chance(tuning::kCheckPairChance)) return;
  signals_.clear();
  for (const Signal check : circuit_->checks) {
    if (editor_.IsAvailable(check) && std::find(taken.begin(), taken.end(), check) == taken.end()) {
      signals_.push_back(check);
    }
  }
  const auto draw = [&] {
    std::swap(signals_[random_.Below(signals_.size())], signals_.back());
    const Signal signal = signals_.back();
    signals_.pop_back();
    return signal;
  };
  for (int pair = 0; pair < kMaxPairs && signals_.size() >= 2; ++pair) {
    const Signal first = draw();
    const Literal sum = editor_.AddSpareXor(first, draw());
    search_.AddDivisor(sum.signal(), Values(sum.signal()));
  }
}

}  // namespace tscgrid
