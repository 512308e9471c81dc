#pragma once

#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <numeric>
#include <span>
#include <utility>

namespace tscgrid {

// A SplitMix64 stream. The standard distributions and Abseil's generators may differ between
// builds; this gives the same draws from the same seed everywhere. Not for secrets.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  // The seed of the `index`th independent stream under `seed`.
  static uint64_t Derive(uint64_t seed, uint64_t index) { return Mix(Mix(seed) + Mix(~index)); }

  uint64_t Bits() { return Mix(state_ += 0x9e3779b97f4a7c15); }

  // Uniform in [0, bound). `bound` is positive.
  template <class Int>
  int Below(Int bound) {
    return static_cast<int>(((Bits() >> 32) * static_cast<uint64_t>(bound)) >> 32);
  }

  // Uniform in (0, 1).
  double Unit() {
    return (static_cast<double>(static_cast<int64_t>(Bits() >> 12)) + 0.5) * 0x1p-52;
  }

  bool Chance(double probability) { return Unit() < probability; }

  // The index of one of the weights, with a chance in proportion to it.
  int Weighted(std::initializer_list<int> weights) { return Weighted(std::span(weights)); }
  int Weighted(std::span<const int> weights) {
    int draw = Below(std::accumulate(weights.begin(), weights.end(), 0));
    int index = 0;
    for (const int weight : weights) index += (draw -= weight) >= 0 ? 1 : 0;
    return index;
  }

  template <class Items>
  const auto& Pick(const Items& items) {
    return items[Below(std::size(items))];
  }

  template <class Items>
  void Shuffle(Items& items) {
    for (auto i = std::size(items); i > 1; --i) std::swap(items[i - 1], items[Below(i)]);
  }

 private:
  static uint64_t Mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  uint64_t state_;
};

}  // namespace tscgrid
