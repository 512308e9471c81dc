// How good a circuit is. How much room it takes is another matter: see Circuit::total_gates.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>

namespace tscgrid {

// A whole number of its model's units, so that sums are exact and the same on every machine. Less
// is better. Costs of different models are never compared.
class Cost {
 public:
  constexpr Cost() = default;
  constexpr explicit Cost(int64_t units) : units_(units) {}

  constexpr int64_t units() const { return units_; }

  constexpr Cost& operator+=(Cost other) { return *this = *this + other; }
  friend constexpr Cost operator+(Cost a, Cost b) { return Cost(a.units_ + b.units_); }
  friend constexpr Cost operator-(Cost a, Cost b) { return Cost(a.units_ - b.units_); }
  friend constexpr Cost operator*(int times, Cost each) { return Cost(times * each.units_); }
  auto operator<=>(const Cost&) const = default;

 private:
  int64_t units_ = 0;
};

// What records are ranked by: the cheaper wins, and among equals the shallower.
struct Score {
  Cost cost;
  int depth = 0;

  auto operator<=>(const Score&) const = default;
};

inline std::optional<Cost> CostOf(std::optional<Score> score) {
  return score ? std::optional(score->cost) : std::nullopt;
}

// Whether there is a candidate, and it is better than the best so far, if there is one.
inline bool Beats(std::optional<Cost> cost, std::optional<Cost> best) {
  return cost && (!best || *cost < *best);
}
inline bool Beats(std::optional<Score> score, std::optional<Score> best) {
  return score && (!best || *score < *best);
}

}  // namespace tscgrid
