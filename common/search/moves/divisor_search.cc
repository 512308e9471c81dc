#include "common/search/moves/divisor_search.h"

#include <algorithm>
#include <bit>

#include "common/search/options/tuning.h"

namespace tscgrid {

// The search itself. It is compiled twice, so that a single chunk pays for no loops over chunks.
template <bool kWide>
class ChainSearch {
 public:
  using Choice = DivisorSearch::Choice;
  using Target = DivisorSearch::Target;
  using Covers = DivisorSearch::Covers;

  ChainSearch(DivisorSearch& search, Editor& editor)
      : search_(search), editor_(editor), random_(search.random_) {}

  std::optional<Literal> Find(int new_gates) {
    const Target target = {search_.on(), search_.off()};
    if (IsEmpty(target.on)) return Literal(kZero);
    if (IsEmpty(target.off)) return ~Literal(kZero);
    if (search_.count_ == 0) return std::nullopt;
    if (new_gates == 0) {
      const auto [a, b] = search_.avoided_;
      const std::optional<Choice> match = FindMatch(target, a == b ? a : kZero, kZero);
      return match ? std::optional(LiteralOf(*match)) : std::nullopt;
    }
    return new_gates == 1 ? FindGate(target, 0) : FindChain(target, new_gates, 0);
  }

 private:
  int chunks() const { return kWide ? search_.chunks_ : 1; }
  Signal SignalOf(Choice choice) const { return search_.signals_[choice.signal()]; }
  Literal LiteralOf(Choice choice) const { return Literal(SignalOf(choice), choice.inverted()); }
  uint64_t Signature(Choice choice) const {
    return search_.signatures_[choice.signal()] ^ Spread(choice.inverted());
  }
  uint64_t Chunk(Choice choice, int i) const {
    return kWide ? search_.rows_[choice.signal()][i] ^ Spread(choice.inverted())
                 : Signature(choice);
  }

  // Whether `bits(i)` is zero for every chunk from `first` on.
  template <class Bits>
  bool NoneFrom(int first, const Bits& bits) const {
    int i = first;
    for (; i < std::min(chunks(), 4); ++i) {
      if (bits(i) != 0) return false;
    }
    for (; i < chunks(); i += 4) {
      if ((bits(i) | bits(i + 1) | bits(i + 2) | bits(i + 3)) != 0) return false;
    }
    return true;
  }
  bool IsEmpty(const uint64_t* row) const {
    return NoneFrom(0, [&](int i) { return row[i]; });
  }
  // For a choice that is known to be 1 on the first chunk of `words`.
  bool CoversRest(Choice choice, const uint64_t* words) const {
    return NoneFrom(1, [&](int i) { return words[i] & ~Chunk(choice, i); });
  }

  template <class Visit>
  void Scan(Target target, const Visit& visit) const {
    for (int base = 0; base < search_.count_; base += 64) {
      visit(base, search_.scan_(&search_.signatures_[base], std::min(search_.count_ - base, 64),
                                target.on[0], target.off[0]));
    }
  }
  template <class Visit>
  static void ForEach(int base, uint64_t bits, bool inverted, const Visit& visit) {
    for (; bits != 0; bits &= bits - 1) visit(Choice(base + std::countr_zero(bits), inverted));
  }

  // A divisor literal that equals the target, other than those of two signals.
  std::optional<Choice> FindMatch(Target target, Signal skipped, Signal also_skipped) {
    std::optional<Choice> match;
    int seen = 0;
    const auto offer = [&](Choice choice) {
      if (SignalOf(choice) != skipped && SignalOf(choice) != also_skipped &&
          CoversRest(choice, target.on) && CoversRest(~choice, target.off) &&
          (++seen == 1 || random_.Below(seen) == 0)) {
        match = choice;
      }
    };
    Scan(target, [&](int base, const ScanResult& scan) {
      ForEach(base, scan.one_on & scan.zero_off, false, offer);
      ForEach(base, scan.zero_on & scan.one_off, true, offer);
    });
    return match;
  }

  // Side 0 covers the on-set, and side 1 the off-set.
  void FindCovers(Target target, std::array<Covers, 2>& sides) const {
    Scan(target, [&](int base, const ScanResult& scan) {
      const auto collect = [&](int side, bool inverted, uint64_t covers, uint64_t equals) {
        const uint64_t* const words = side == 0 ? target.on : target.off;
        const uint64_t* const others = side == 0 ? target.off : target.on;
        Covers& found = sides[side];
        ForEach(base, kWide ? covers : covers & ~equals, inverted, [&](Choice choice) {
          if (kWide && (!CoversRest(choice, words) ||
                        NoneFrom(0, [&](int i) { return others[i] & Chunk(choice, i); }))) {
            return;
          }
          found.items[found.count++] = choice;
        });
      };
      collect(0, false, scan.one_on, scan.zero_off);
      collect(0, true, scan.zero_on, scan.one_off);
      collect(1, false, scan.one_off, scan.zero_on);
      collect(1, true, scan.zero_off, scan.one_on);
    });
  }

  bool IsAvoided(Choice a, Choice b, int level) const {
    const auto [x, y] = search_.avoided_;
    return level == 0 &&
           ((SignalOf(a) == x && SignalOf(b) == y) || (SignalOf(a) == y && SignalOf(b) == x));
  }

  // Two covers of one side whose AND misses the other side.
  std::optional<Literal> FindAnd(Target target, int level) {
    std::array<Covers, 2> sides;
    FindCovers(target, sides);
    std::optional<Gate> found;
    int seen = 0;
    for (int side = 0; side < 2; ++side) {
      Covers& covers = sides[side];
      const uint64_t* const others = side == 0 ? target.off : target.on;
      // A sparse target has very many covers, so only some are tried as the first of a pair.
      const int tries = std::min(covers.count - 1, tuning::kFirstCoversTried);
      for (int i = 0; i < tries; ++i) {
        if (tries < covers.count - 1) {
          std::swap(covers.items[i], covers.items[i + random_.Below(covers.count - i)]);
        }
        const Choice a = covers.items[i];
        const uint64_t left = others[0] & Signature(a);
        for (int k = i + 1; k < covers.count; ++k) {
          const Choice b = covers.items[k];
          if ((left & Signature(b)) == 0 && !IsAvoided(a, b, level) &&
              NoneFrom(1, [&](int c) { return others[c] & Chunk(a, c) & Chunk(b, c); }) &&
              (++seen == 1 || random_.Below(seen) == 0)) {
            found = Gate::Of(side == 0 ? kAnd : Complement(kAnd), LiteralOf(a), LiteralOf(b));
          }
        }
      }
    }
    return found ? std::optional(editor_.Add(*found)) : std::nullopt;
  }

  // What is left to find below an XOR with `choice`.
  Target WithoutXor(Target target, Choice choice, int level) {
    uint64_t* const on = search_.targets_[2 * level + 2];
    uint64_t* const off = search_.targets_[2 * level + 3];
    for (int i = 0; i < chunks(); ++i) {
      const uint64_t swapped = (target.on[i] | target.off[i]) & Chunk(choice, i);
      on[i] = target.on[i] ^ swapped;
      off[i] = target.off[i] ^ swapped;
    }
    return {on, off};
  }

  // A hash of every divisor on the care set shows which ones could have an XOR partner.
  std::optional<Literal> FindXor(Target target, int level) {
    const uint64_t care = target.on[0] | target.off[0];
    const uint64_t pivot = care & -care;
    const auto key = [&](uint64_t value) { return (value ^ Spread((value & pivot) != 0)) & care; };
    const auto slot = [](uint64_t bits) { return bits * 0x9e3779b97f4a7c15 >> 52; };
    if (++search_.stamp_ == 0) {
      search_.stamps_.fill(0);
      search_.stamp_ = 1;
    }
    const uint8_t stamp = search_.stamp_;
    const int count = search_.count_;
    const uint64_t wanted = key(target.on[0]);
    std::array<uint8_t, DivisorSearch::kMaxDivisors> hits;
    int hit_count = 0;
    for (int i = 0; i < count; ++i) {
      const uint64_t own = key(search_.signatures_[i]);
      hits[hit_count] = i;
      hit_count += search_.stamps_[slot(own ^ wanted)] == stamp ? 1 : 0;
      search_.stamps_[slot(own)] = stamp;
    }
    for (int tries = 0; hit_count > 0 && tries < tuning::kXorHitsTried; ++tries) {
      std::swap(hits[random_.Below(hit_count)], hits[hit_count - 1]);
      const Choice a(hits[--hit_count]);
      const auto [x, y] = search_.avoided_;
      const Signal avoided = level > 0          ? kZero
                             : SignalOf(a) == x ? y
                             : SignalOf(a) == y ? x
                                                : kZero;
      if (const auto b = FindMatch(WithoutXor(target, a, level), SignalOf(a), avoided)) {
        return editor_.Add(Gate::Of(kXor, LiteralOf(a), LiteralOf(*b)));
      }
    }
    return std::nullopt;
  }

  std::optional<Literal> FindGate(Target target, int level) {
    const bool xor_first = random_.Below(2) == 0;
    if (const auto found = xor_first ? FindXor(target, level) : FindAnd(target, level))
      return found;
    return xor_first ? FindAnd(target, level) : FindXor(target, level);
  }

  Choice PickXorInput() {
    if (search_.near_count_ == 0 || !random_.Chance(tuning::kNearDivisorChance)) {
      return Choice(random_.Below(search_.count_));
    }
    const Signal near = search_.near_[random_.Below(search_.near_count_)];
    int index = std::min(near - kFirstInput, search_.count_ - 1);
    while (index > 0 && search_.signals_[index] > near) --index;
    return Choice(std::max(index, 0));
  }

  // Picks the outer gate and one of its inputs, and looks for the other input.
  std::optional<Literal> FindChain(Target target, int new_gates, int level) {
    const auto find_rest = [&](Target rest) -> std::optional<Literal> {
      if (IsEmpty(rest.on) || IsEmpty(rest.off)) return std::nullopt;
      return new_gates == 2 ? FindGate(rest, level + 1) : FindChain(rest, new_gates - 1, level + 1);
    };
    std::array<Covers, 2> sides;
    FindCovers(target, sides);
    const int covers = sides[0].count + sides[1].count;
    for (int attempt = 0; attempt < tuning::kChainAttempts; ++attempt) {
      if (covers > 0 && random_.Chance(tuning::kOuterAndChance)) {
        const int pick = random_.Below(covers);
        const bool inverted = pick >= sides[0].count;
        const Choice a = inverted ? sides[1].items[pick - sides[0].count] : sides[0].items[pick];
        const uint64_t* const others = inverted ? target.on : target.off;
        uint64_t* const left = search_.targets_[2 * level + 3];
        for (int i = 0; i < chunks(); ++i) left[i] = others[i] & Chunk(a, i);
        if (const auto b = find_rest({inverted ? target.off : target.on, left})) {
          return editor_.Add(Gate::Of(kAnd, LiteralOf(a), *b)) ^ inverted;
        }
      } else {
        const Choice a = PickXorInput();
        if (const auto b = find_rest(WithoutXor(target, a, level))) {
          return editor_.Add(Gate::Of(kXor, LiteralOf(a), *b));
        }
      }
    }
    return std::nullopt;
  }

  DivisorSearch& search_;
  Editor& editor_;
  Random& random_;
};

DivisorSearch::DivisorSearch(const WordSet& words, const VectorTarget& target, Random& random)
    : chunks_(words.chunks()),
      scan_(ScanKernelOf(target)),
      random_(random),
      targets_(words.chunks(), 2 * kMaxNewGates + 2) {}

void DivisorSearch::AddDivisors(std::span<const Signal> signals, const uint64_t* rows) {
  const size_t chunks = chunks_;
  const size_t first = count_;
  std::copy(signals.begin(), signals.end(), &signals_[first]);
  for (size_t i = 0; i < signals.size(); ++i) signatures_[first + i] = rows[signals[i] * chunks];
  if (chunks > 1) {
    for (size_t i = 0; i < signals.size(); ++i) rows_[first + i] = rows + signals[i] * chunks;
  }
  count_ += static_cast<int>(signals.size());
}

std::optional<Literal> DivisorSearch::Find(int new_gates, Editor& editor) {
  return chunks_ == 1 ? ChainSearch<false>(*this, editor).Find(new_gates)
                      : ChainSearch<true>(*this, editor).Find(new_gates);
}

}  // namespace tscgrid
