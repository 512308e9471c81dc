// Resubstitution: finds a way to compute a target from signals that exist and a few new gates.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "common/base/random.h"
#include "common/search/moves/editor.h"
#include "common/sim/scan.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// Candidates are picked out on their first 64 words, a vector of divisors at a time, and only the
// survivors are tried on the other words. Among the forms that fit, the choice is random.
class DivisorSearch {
 public:
  static constexpr int kMaxDivisors = 256;
  static constexpr int kMaxNewGates = 3;

  // `words` and `random` outlive it.
  DivisorSearch(const WordSet& words, const VectorTarget& target, Random& random);

  // Starts over with no divisors, which are the signals that new gates may read.
  void Clear() {
    count_ = near_count_ = 0;
    avoided_ = {kZero, kZero};
  }

  // Divisors come in rising order, at most kMaxDivisors in all. Their values stay in place until
  // the next Clear: one `row`, or `rows` with one for every signal.
  void AddDivisor(Signal signal, const uint64_t* row) {
    signals_[count_] = signal;
    rows_[count_] = row;
    signatures_[count_++] = row[0];
  }
  void AddDivisors(std::span<const Signal> signals, const uint64_t* rows);

  // Makes a divisor a likelier choice for the outer gate of a chain.
  void Favour(Signal signal) {
    if (near_count_ < static_cast<int>(near_.size())) near_[near_count_++] = signal;
  }

  // Rules out answers that would change nothing: the single gate on `a` and `b` or, when they are
  // equal, that signal itself.
  void Avoid(Signal a, Signal b) { avoided_ = {a, b}; }

  // The words on which the target must be 1, and must be 0. The caller fills both rows.
  uint64_t* on() { return targets_[0]; }
  uint64_t* off() { return targets_[1]; }

  // Looks for a chain of exactly `new_gates` gates, or a constant, and adds it to the editor.
  std::optional<Literal> Find(int new_gates, Editor& editor);

 private:
  // A divisor's index in place of its signal.
  using Choice = Literal;

  struct Target {
    const uint64_t* on;
    const uint64_t* off;
  };

  // The divisor literals that are 1 on a whole side of the target, but are not the target itself.
  struct Covers {
    std::array<Choice, kMaxDivisors> items;
    int count = 0;
  };

  template <bool kWide>
  friend class ChainSearch;

  const int chunks_;
  const ScanKernel scan_;
  Random& random_;

  int count_ = 0;
  alignas(64) std::array<uint64_t, kMaxDivisors> signatures_{};
  std::array<const uint64_t*, kMaxDivisors> rows_{};
  std::array<Signal, kMaxDivisors> signals_{};
  int near_count_ = 0;
  std::array<Signal, 16> near_{};
  std::array<Signal, 2> avoided_{};

  Rows targets_;  // An on row and an off row for each level of a chain.
  std::array<uint8_t, 4096> stamps_{};
  uint8_t stamp_ = 0;
};

}  // namespace tscgrid
