#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace tscgrid::sat {

// A net's values in many cases at once.
struct Bits {
  static constexpr int kChunks = 8;
  static constexpr int kCases = 64 * kChunks;

  static Bits All(bool value) {
    Bits bits;
    bits.chunks.fill(value ? ~uint64_t{0} : 0);
    return bits;
  }

  bool Get(int place) const { return (chunks[place / 64] >> place % 64 & 1) != 0; }
  void Set(int place, bool value) {
    if (Get(place) != value) chunks[place / 64] ^= uint64_t{1} << place % 64;
  }
  bool Any() const {
    uint64_t any = 0;
    for (const uint64_t chunk : chunks) any |= chunk;
    return any != 0;
  }
  // The first case that is 1. There is one.
  int First() const {
    int i = 0;
    while (chunks[i] == 0) ++i;
    return 64 * i + std::countr_zero(chunks[i]);
  }

  Bits& operator^=(const Bits& other) {
    for (int i = 0; i < kChunks; ++i) chunks[i] ^= other.chunks[i];
    return *this;
  }
  Bits& operator&=(const Bits& other) {
    for (int i = 0; i < kChunks; ++i) chunks[i] &= other.chunks[i];
    return *this;
  }
  Bits& operator|=(const Bits& other) {
    for (int i = 0; i < kChunks; ++i) chunks[i] |= other.chunks[i];
    return *this;
  }
  friend Bits operator^(Bits a, const Bits& b) { return a ^= b; }
  friend Bits operator&(Bits a, const Bits& b) { return a &= b; }
  friend Bits operator|(Bits a, const Bits& b) { return a |= b; }
  Bits operator~() const { return *this ^ All(true); }
  Bits Inverted(bool invert) const { return *this ^ All(invert); }
  bool operator==(const Bits&) const = default;

  std::array<uint64_t, kChunks> chunks{};
};

}  // namespace tscgrid::sat
