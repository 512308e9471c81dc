// Signals, literals and two-input gates, as plain values for the hot loops.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace tscgrid {

// Signal 0 is the constant 0. The inputs follow it, then the gates.
using Signal = int32_t;
inline constexpr Signal kZero = 0;
inline constexpr Signal kFirstInput = 1;

// A signal or its complement.
class Literal {
 public:
  constexpr Literal() = default;
  constexpr explicit Literal(int signal, bool inverted = false)
      : code_(static_cast<Signal>(signal << 1 | (inverted ? 1 : 0))) {}

  constexpr Signal signal() const { return code_ >> 1; }
  constexpr bool inverted() const { return (code_ & 1) != 0; }
  constexpr Literal operator^(bool invert) const {
    Literal result;
    result.code_ = code_ ^ (invert ? 1 : 0);
    return result;
  }
  constexpr Literal operator~() const { return *this ^ true; }
  constexpr bool operator==(const Literal&) const = default;

 private:
  Signal code_ = 0;
};

// A gate's truth table: bit a + 2b is its output for the inputs a and b.
using Function = uint16_t;
inline constexpr Function kAnd = 0b1000;
inline constexpr Function kXor = 0b0110;
inline constexpr Function kXnor = 0b1001;
inline constexpr Function kBuffer = 0b1010;
inline constexpr Function kInverter = 0b0101;

constexpr bool ValueAt(Function f, int pattern) { return (f >> pattern & 1) != 0; }
constexpr bool ReadsA(Function f) { return ((f ^ f >> 1) & 0b0101) != 0; }
constexpr bool ReadsB(Function f) { return ((f ^ f >> 2) & 0b0011) != 0; }
constexpr Function Complement(Function f) { return f ^ 0b1111; }

// True for XOR, XNOR, buffer and inverter: the gates that pass on every change of an input.
constexpr bool IsLinear(Function f) {
  return ((1 << kXor | 1 << kXnor | 1 << kBuffer | 1 << kInverter) >> f & 1) != 0;
}

// The function that gives f's output from inputs that are complemented as told.
inline Function AbsorbInversions(Function f, bool a, bool b) {
  static constexpr auto kTable = [] {
    std::array<std::array<uint8_t, 4>, 16> table{};
    for (int g = 0; g < 16; ++g) {
      for (int flip = 0; flip < 4; ++flip) {
        for (int p = 0; p < 4; ++p) table[g][flip] |= (g >> (p ^ flip) & 1) << p;
      }
    }
    return table;
  }();
  return kTable[f][(a ? 1 : 0) | (b ? 2 : 0)];
}

// What a gate tells the cover by library cells. Without a library it is all zeros.
struct Binding {
  // If it is not 0, the gate is the output of a cell, and that has the size of this rank.
  uint8_t size = 0;
  uint8_t pin_order = 0;  // Picks among the orders in which the cell can read its nets.

  // A locked gate has the place of its cell in the library instead.
  static Binding OfCell(int cell) {
    return {static_cast<uint8_t>(cell), static_cast<uint8_t>(cell >> 8)};
  }
  int cell() const { return size | pin_order << 8; }

  bool operator==(const Binding&) const = default;
};

// A two-input gate reads both inputs. A one-input gate is kBuffer or kInverter, with b equal to a.
struct Gate {
  Signal a = kZero;
  Signal b = kZero;
  Function function = 0;
  Binding binding;

  // The gate that applies `f` to two literals.
  static Gate Of(Function f, Literal a, Literal b) {
    return {a.signal(), b.signal(), AbsorbInversions(f, a.inverted(), b.inverted())};
  }

  // A buffer or an inverter that is a cell in its own right, and so is never folded away.
  static Gate Repeater(Function f, Signal input) { return {input, input, f, {.size = 1}}; }

  // The same gate, with its binding, on other inputs.
  Gate Rewired(Literal first, Literal second) const {
    return {first.signal(), second.signal(),
            AbsorbInversions(function, first.inverted(), second.inverted()), binding};
  }
  Gate Rewired(Signal first, Signal second) const { return {first, second, function, binding}; }

  bool has_two_inputs() const { return ReadsB(function); }
  bool is_repeater() const { return binding.size > 0 && !has_two_inputs() && a != kZero; }
  bool operator==(const Gate&) const = default;
};

// The literal that the gate amounts to, if it has a constant or repeated input or ignores one, and
// is no repeater.
inline std::optional<Literal> FoldGate(Gate gate) {
  if (gate.is_repeater()) return std::nullopt;
  const Function f = gate.function;
  const auto of_one = [&](Signal signal, int high) {
    return Literal(ValueAt(f, 0) == ValueAt(f, high) ? kZero : signal, ValueAt(f, 0));
  };
  if (gate.a == gate.b) return of_one(gate.a, 3);
  if (gate.a == kZero || !ReadsA(f)) return of_one(gate.b, 2);
  if (gate.b == kZero || !ReadsB(f)) return of_one(gate.a, 1);
  return std::nullopt;
}

// A function as an XOR of products, f = one ^ a&with_a ^ b&with_b ^ a&b&with_both, with each
// coefficient spread over 64 bits. This evaluates any gate without a branch.
struct Polynomial {
  uint64_t one;
  uint64_t with_a;
  uint64_t with_b;
  uint64_t with_both;
};

inline constexpr auto kPolynomials = [] {
  std::array<Polynomial, 16> table{};
  for (int f = 0; f < 16; ++f) {
    const auto at = [f](int pattern) { return ValueAt(f, pattern) ? ~uint64_t{0} : 0; };
    table[f] = {at(0), at(0) ^ at(1), at(0) ^ at(2), at(0) ^ at(1) ^ at(2) ^ at(3)};
  }
  return table;
}();

// The gate's output on 64 words.
inline uint64_t Apply(Function f, uint64_t a, uint64_t b) {
  const Polynomial& p = kPolynomials[f];
  return p.one ^ (a & p.with_a) ^ (b & (p.with_b ^ (a & p.with_both)));
}

// All ones or all zeros.
constexpr uint64_t Spread(bool bit) { return uint64_t{0} - static_cast<uint64_t>(bit); }

}  // namespace tscgrid
