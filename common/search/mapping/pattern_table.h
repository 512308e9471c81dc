// A library's gates as a tree automaton, by which a tree of two-input gates is covered in one pass.
//
// A pattern is a function of a few distinct nets, up to their order, that is part of some cell.
// The AND or the XOR of two patterns is another, or else is part of no cell.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/search/mapping/delay_model.h"

namespace tscgrid {

inline constexpr int kMostPatternPins = 6;

using Pattern = int16_t;
inline constexpr Pattern kNoPattern = -1;
// A net, and its complement. The complement of any pattern is its number with the last bit flipped.
inline constexpr Pattern kNetPattern = 0;
inline constexpr Pattern kNotNetPattern = 1;

// Areas inside the search, in which that of the smallest NAND, NOR, AND or OR is this.
inline constexpr int kTypicalPrice = 1024;
inline constexpr int kUnreachablePrice = 1 << 29;
inline constexpr size_t kMostSizes = 8;  // Of one function.

// The places of the gates that the search may use. Fails, saying what is lacking, if those could
// not make every circuit.
absl::StatusOr<std::vector<int>> UsableGates(const Library& library);
// Of those, the smallest of two inputs that is no XOR.
const Cell& TypicalGate(const Library& library, std::span<const int> usable);

class PatternTable {
 public:
  struct Size {
    int cell = 0;
    int price = 0;
    // An XOR may be several cells, whose faults can still only flip it. With 2 levels `cell` is an
    // OAI21 or AOI21, and with 3 it is four NANDs or NORs.
    int levels = 1;
    int first_cell = 0;      // The NAND or NOR that reads both nets.
    int first_cell_pin = 0;  // Of the OAI21 or AOI21.
  };
  // By pin of a cell, which of a pattern's nets it reads.
  using PinOrder = std::array<uint8_t, kMostPatternPins>;

  PatternTable(const Library& library, std::span<const int> usable, const DelayModel& delays);

  // By the second pattern.
  const Pattern* RowOf(bool is_xor, Pattern first) const {
    return &joins_[(2 * first + (is_xor ? 1 : 0)) * functions_.size()];
  }
  // Whether it, or its complement, is part of a wider one.
  bool Extends(Pattern pattern) const { return extends_[pattern / 2] != 0; }
  // Its cells from the smallest up, each stronger than the last. There may be none.
  std::span<const Size> SizesOf(Pattern pattern) const { return sizes_[pattern]; }
  // The size of that rank, or the strongest. There is one.
  const Size& SizeOf(Pattern pattern, int rank) const {
    return sizes_[pattern][std::min<size_t>(rank, sizes_[pattern].size() - 1)];
  }
  int PriceOf(Pattern pattern, int rank) const {
    return prices_[pattern * kMostSizes + std::min<size_t>(rank, kMostSizes - 1)];
  }
  const Size& inverter() const { return sizes_[kNotNetPattern][0]; }
  Pattern multiplexer() const { return multiplexer_; }
  // The cheaper of XOR and XNOR.
  const Size& any_xor() const { return any_xor_; }
  // Whether the smallest XOR is two cells, which need all four pairs of values as tests, and the
  // next size is one.
  bool splits_xors() const { return splits_xors_; }
  // Of a cell among its function's sizes, or 0.
  int RankOf(int cell) const;
  // Those that are a size of some pattern.
  std::vector<int> Cells() const;

  // Each way in which one of the cells computes `function` of as many nets, in a truth table of 64
  // bits.
  std::span<const PinOrder> PinOrdersFor(int cell, uint64_t function) const;

 private:
  struct SmallFunction;

  Pattern Intern(const SmallFunction& function);
  void AddSplits(const SmallFunction& function, Pattern whole);
  void AddPinOrders(int cell, const SmallFunction& function);
  std::optional<Size> XorOfTwoCells(bool inverted);
  void ChooseXor();

  std::vector<std::pair<int, uint64_t>> functions_;  // By pattern: its pins, and a truth table.
  absl::flat_hash_map<std::pair<int, uint64_t>, Pattern> patterns_;
  std::vector<std::array<Pattern, 4>> splits_;  // Whether by XOR, both parts, and the whole.
  std::vector<Pattern> joins_;
  std::vector<uint8_t> extends_;
  std::vector<std::vector<Size>> sizes_;
  std::vector<int> prices_;  // By pattern and rank.
  absl::flat_hash_map<std::pair<int, uint64_t>, std::vector<PinOrder>> pin_orders_;
  Pattern multiplexer_ = kNoPattern;
  Size any_xor_;
  bool splits_xors_ = false;
};

}  // namespace tscgrid
