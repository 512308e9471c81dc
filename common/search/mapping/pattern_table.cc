#include "common/search/mapping/pattern_table.h"

#include <algorithm>
#include <bit>

#include "common/base/status.h"

namespace tscgrid {
namespace {

// Past this, the widest cells are left out, so that the tables stay small.
constexpr size_t kMostPatterns = 1500;
constexpr int kMostPrice = 25 * kTypicalPrice;
constexpr uint64_t kXorTable = 0b0110, kNandTable = 0b0111, kNorTable = 0b0001;
// Of a 3-input cell whose last pin stands alone.
constexpr uint64_t kAoi21Table = 0b00000111, kOai21Table = 0b00011111;
constexpr double kSplitXorShare = 0.95;  // Of the price. A smaller saving is not worth a level.
constexpr float kStrongerShare = 0.9;    // Of the last size's resistance.

uint64_t TableOf(const Cell& cell) {
  return LocalFunction({"", std::vector<Net>(cell.inputs.size()), cell.outputs[0].function})
      .chunks()[0];
}

bool ReadsEveryPin(const Cell& cell) {
  const std::vector<std::string>& cubes = cell.outputs[0].function.cubes;
  for (size_t pin = 0; pin < cell.inputs.size(); ++pin) {
    if (std::ranges::all_of(cubes, [&](const std::string& cube) { return cube[pin] == '-'; }))
      return false;
  }
  return true;
}

bool IsAndLike(const Cell& cell) {
  return cell.inputs.size() == 2 && std::popcount(TableOf(cell)) % 2 == 1;
}

}  // namespace

absl::StatusOr<std::vector<int>> UsableGates(const Library& library) {
  const auto cell = [&](int index) -> const Cell& { return *library.cells()[index]; };
  std::vector<int> usable;
  for (int index = 0; index < std::ssize(library.cells()); ++index) {
    const Cell& own = cell(index);
    if (own.IsGate() && !own.dont_use && AreaUnits(own.area) > 0 &&
        own.inputs.size() <= kMostPatternPins && ReadsEveryPin(own))
      usable.push_back(index);
  }
  const auto is_timed = [&](int index) { return cell(index).IsTimed(); };
  if (std::ranges::any_of(usable, is_timed)) std::erase_if(usable, std::not_fn(is_timed));
  const auto has = [&](size_t pins, std::initializer_list<uint64_t> tables) {
    return std::ranges::any_of(usable, [&](int index) {
      return cell(index).inputs.size() == pins &&
             std::ranges::count(tables, TableOf(cell(index))) > 0;
    });
  };
  std::string lacking;
  const auto lacks = [&](const char* what) {
    absl::StrAppend(&lacking, lacking.empty() ? "" : ", and ", what);
  };
  if (!has(1, {0b01})) lacks("an inverter");
  if (std::ranges::none_of(usable, IsAndLike, cell)) lacks("a NAND, NOR, AND or OR of two inputs");
  if (!has(2, {kXorTable, kXorTable ^ 0b1111, kNandTable, kNorTable}))
    lacks("an XOR or XNOR, or a NAND or NOR to make one");
  if (lacking.empty()) return usable;
  return BadInput("the library '", library.name(), "' cannot build a checker: it lacks ", lacking,
                  "; a cell counts only if it has an area and tables like the others, and is not "
                  "marked dont_use");
}

const Cell& TypicalGate(const Library& library, std::span<const int> usable) {
  return *library.cells()[std::ranges::min(usable, {}, [&](int index) {
    const Cell& cell = *library.cells()[index];
    return std::pair(!IsAndLike(cell), cell.area);
  })];
}

struct PatternTable::SmallFunction {
  int pins = 0;
  uint64_t table = 0;

  bool At(unsigned word) const { return (table >> word & 1) != 0; }

  template <class Value>
  static SmallFunction Of(int pins, const Value& value) {
    SmallFunction function{pins};
    for (unsigned word = 0; word < 1U << pins; ++word)
      function.table |= static_cast<uint64_t>(value(word)) << word;
    return function;
  }

  SmallFunction operator~() const {
    return Of(pins, [&](unsigned word) { return !At(word); });
  }

  // As a function of `nets` nets, where each pin reads the one that `order` gives.
  SmallFunction Wired(const PinOrder& order, int nets) const {
    return Of(nets, [&](unsigned word) {
      unsigned own = 0;
      for (int pin = 0; pin < pins; ++pin) own |= (word >> order[pin] & 1) << pin;
      return At(own);
    });
  }

  // Of the pins in `mask` alone, with the others as in `rest`.
  SmallFunction Cofactor(unsigned mask, unsigned rest) const {
    return Of(std::popcount(mask), [&](unsigned word) {
      unsigned own = rest & ~mask;
      for (unsigned left = mask; left != 0; left &= left - 1, word >>= 1)
        own |= (word & 1) * (left & -left);
      return At(own);
    });
  }

  template <class Visit>
  void ForEachOrder(const Visit& visit) const {
    PinOrder order = {0, 1, 2, 3, 4, 5};
    do {
      visit(order);
    } while (
        std::next_permutation(order.begin(), order.begin() + std::min(pins, kMostPatternPins)));
  }
};

PatternTable::PatternTable(const Library& library, std::span<const int> usable,
                           const DelayModel& delays) {
  const auto cell = [&](int index) -> const Cell& { return *library.cells()[index]; };
  Intern({1, 0b10});
  multiplexer_ = Intern({3, 0b11001010});
  std::vector<int> gates(usable.begin(), usable.end());
  std::ranges::stable_sort(gates, {}, [&](int index) {
    return std::tuple(cell(index).inputs.size(), cell(index).area, delays.DelayOf(index, 1));
  });
  const double typical = TypicalGate(library, usable).area;
  for (const int index : gates) {
    if (functions_.size() > kMostPatterns) break;
    const SmallFunction function{static_cast<int>(cell(index).inputs.size()), TableOf(cell(index))};
    const Pattern pattern = Intern(function);
    std::vector<Size>& sizes = sizes_[pattern];
    if (sizes.size() == kMostSizes ||
        (!sizes.empty() &&
         !(delays.ResistanceOf(index) < kStrongerShare * delays.ResistanceOf(sizes.back().cell))))
      continue;
    const double price =
        std::clamp<double>(kTypicalPrice * cell(index).area / typical, 1, kMostPrice);
    sizes.push_back({index, static_cast<int>(std::lround(price))});
    AddPinOrders(index, function);
  }
  ChooseXor();
  const size_t count = functions_.size();
  for (const std::vector<Size>& sizes : sizes_) {
    for (size_t rank = 0; rank < kMostSizes; ++rank)
      prices_.push_back(sizes.empty() ? kUnreachablePrice
                                      : sizes[std::min(rank, sizes.size() - 1)].price);
  }
  joins_.assign(2 * count * count, kNoPattern);
  extends_.resize(count / 2);
  for (const auto& [is_xor, first, second, whole] : splits_) {
    joins_[(2 * first + is_xor) * count + second] = joins_[(2 * second + is_xor) * count + first] =
        whole;
    extends_[first / 2] = extends_[second / 2] = 1;
  }
}

Pattern PatternTable::Intern(const SmallFunction& function) {
  if (const auto known = patterns_.find(std::pair(function.pins, function.table));
      known != patterns_.end())
    return known->second;
  const auto pattern = static_cast<Pattern>(functions_.size());
  for (const SmallFunction& side : {function, ~function}) {
    side.ForEachOrder([&](const PinOrder& order) {
      patterns_.try_emplace({side.pins, side.Wired(order, side.pins).table}, functions_.size());
    });
    functions_.emplace_back(side.pins, side.table);
    sizes_.emplace_back();
  }
  AddSplits(function, pattern);
  AddSplits(~function, static_cast<Pattern>(pattern ^ 1));
  return pattern;
}

// Each way in which it is the AND or the XOR of functions with no pin in common.
void PatternTable::AddSplits(const SmallFunction& function, Pattern whole) {
  const unsigned all = (1U << function.pins) - 1;
  const auto one = static_cast<unsigned>(std::countr_zero(function.table));
  for (unsigned mask = 1; mask < all; mask += 2) {
    bool is_and = true, is_xor = true;
    for (unsigned word = 0; word <= all; ++word) {
      const bool first = function.At((word & mask) | (one & ~mask));
      const bool second = function.At((word & ~mask) | (one & mask));
      is_and = is_and && function.At(word) == (first && second);
      is_xor = is_xor && function.At(word) == (first == second);
    }
    if (!is_and && !is_xor) continue;
    const SmallFunction first = function.Cofactor(mask, one);
    const SmallFunction second = function.Cofactor(all & ~mask, one);
    if (is_and) splits_.push_back({0, Intern(first), Intern(second), whole});
    if (is_xor) splits_.push_back({1, Intern(first), Intern(~second), whole});
    if (is_xor) splits_.push_back({1, Intern(~first), Intern(second), whole});
  }
}

void PatternTable::AddPinOrders(int cell, const SmallFunction& function) {
  function.ForEachOrder([&](const PinOrder& order) {
    pin_orders_[{cell, function.Wired(order, kMostPatternPins).table}].push_back(order);
  });
}

// a XNOR b is OAI21(a, b, a NAND b), and a XOR b is AOI21(a, b, a NOR b).
std::optional<PatternTable::Size> PatternTable::XorOfTwoCells(bool inverted) {
  const SmallFunction last{3, inverted ? kOai21Table : kAoi21Table};
  const Pattern inner = Intern({2, inverted ? kNandTable : kNorTable}), outer = Intern(last);
  if (sizes_[inner].empty() || sizes_[outer].empty()) return std::nullopt;
  const Size &first = sizes_[inner][0], &second = sizes_[outer][0];
  const PinOrder& order =
      PinOrdersFor(second.cell, last.Wired({0, 1, 2}, kMostPatternPins).table)[0];
  return Size{second.cell, first.price + second.price, 2, first.cell,
              static_cast<int>(std::ranges::find(order, 2) - order.begin())};
}

void PatternTable::ChooseXor() {
  const std::array splits = {XorOfTwoCells(false), XorOfTwoCells(true)};
  const std::array nands = {Intern({2, kNandTable}), Intern({2, kNorTable})};
  const Pattern plain_xor = Intern({2, kXorTable});
  std::array<std::vector<Size>*, 2> both = {&sizes_[plain_xor], &sizes_[plain_xor ^ 1]};
  const bool has_none = both[0]->empty() && both[1]->empty();
  for (const int side : {0, 1}) {
    std::vector<Size>& sizes = *both[side];
    const std::optional<Size>& split = splits[side];
    if (split && (has_none || (!sizes.empty() && split->price < kSplitXorShare * sizes[0].price))) {
      splits_xors_ = !has_none;
      sizes.insert(sizes.begin(), *split);
    } else if (has_none) {
      for (const Size& size : sizes_[nands[side]])
        sizes.push_back({size.cell, 4 * size.price, 3, size.cell});
    }
  }
  std::ranges::sort(both, {}, [](const std::vector<Size>* sizes) {
    return sizes->empty() ? INT32_MAX : sizes->front().price;
  });
  any_xor_ = both[0]->front();
}

std::vector<int> PatternTable::Cells() const {
  std::vector<int> cells;
  for (const std::vector<Size>& sizes : sizes_) {
    for (const Size& size : sizes) cells.push_back(size.cell);
  }
  return cells;
}

int PatternTable::RankOf(int cell) const {
  for (const std::vector<Size>& sizes : sizes_) {
    const auto found = std::ranges::find_if(
        sizes, [&](const Size& size) { return size.cell == cell && size.levels == 1; });
    if (found != sizes.end()) return static_cast<int>(found - sizes.begin());
  }
  return 0;
}

std::span<const PatternTable::PinOrder> PatternTable::PinOrdersFor(int cell,
                                                                   uint64_t function) const {
  return pin_orders_.at({cell, function});
}

}  // namespace tscgrid
