#include "common/search/rewiring/resubstitution.h"

#include <algorithm>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

constexpr int kEmptyRow = 2 * Resubstitution::kMaxNewGates + 2;

}  // namespace

Resubstitution::Resubstitution(Network& network, const Sample& sample, const RowKernels& kernels,
                               Random& random)
    : network_(network),
      sample_(sample.view()),
      kernels_(kernels),
      random_(random),
      targets_(sample_.chunks, kEmptyRow + 1) {}

void Resubstitution::Begin() {
  divisors_ = network_.readable();
  near_.clear();
  avoided_ = {};
  has_covers_ = false;
}

void Resubstitution::FavourInputsOf(Slot slot) {
  if (!network_.IsGate(slot)) return;
  for (const Slot input : {network_[slot].a, network_[slot].b}) {
    near_.push_back(input);
    if (network_.IsGate(input)) near_.insert(near_.end(), {network_[input].a, network_[input].b});
  }
}

bool Resubstitution::IsEmpty(const uint64_t* row) const {
  return std::all_of(row, row + sample_.chunks, [](uint64_t chunk) { return chunk == 0; });
}

void Resubstitution::FindCovers(PartialFunction target, Covers& covers) const {
  kernels_.covers(sample_, divisors_, target.on, covers[0]);
  kernels_.covers(sample_, divisors_, target.off, covers[1]);
}

std::optional<Literal> Resubstitution::Match(PartialFunction target, LiteralSet& candidates) {
  const int found = kernels_.match(sample_, target, candidates, random_);
  return found < 0 ? std::nullopt : std::optional(Literal(found / 2, found % 2 == 1));
}

std::optional<Literal> Resubstitution::PickCover(const uint64_t* words, const LiteralSet& covers) {
  LiteralSet candidates = covers;
  return Match({words, targets_[kEmptyRow]}, candidates);
}

std::optional<Literal> Resubstitution::PickXorInput() {
  if (!near_.empty() && random_.Chance(tuning::kNearXorChance)) {
    const Slot near = random_.Pick(near_);
    if (IsDivisor(near)) return Literal(near);
  }
  const int any = random_.Below(network_.inputs() + network_.order().size());
  const Slot slot =
      any < network_.inputs() ? kFirstInput + any : network_.order()[any - network_.inputs()];
  return IsDivisor(slot) ? std::optional(Literal(slot)) : std::nullopt;
}

// Takes out the gate's other input, and what would make it the avoided gate.
void Resubstitution::Drop(Slot slot, Slot partner, int level, LiteralSet& candidates) const {
  for (SlotSet& side : candidates) {
    side.Remove(slot);
    if (level == 0 && partner == avoided_[0]) side.Remove(avoided_[1]);
    if (level == 0 && partner == avoided_[1]) side.Remove(avoided_[0]);
  }
}

const uint64_t* Resubstitution::Within(const uint64_t* words, Literal literal, int level) {
  uint64_t* const left = targets_[2 * level + 3];
  kernels_.evaluate(AbsorbInversions(kAnd, false, literal.inverted()), words,
                    sample_.rows[literal.signal()], left, words, sample_.chunks);
  return left;
}

PartialFunction Resubstitution::WithoutXor(PartialFunction target, Literal literal, int level) {
  uint64_t* const on = targets_[2 * level + 2];
  uint64_t* const off = targets_[2 * level + 3];
  const uint64_t* const row = sample_.rows[literal.signal()];
  for (int i = 0; i < sample_.chunks; ++i) {
    const uint64_t swapped = (target.on[i] | target.off[i]) & row[i];
    on[i] = target.on[i] ^ swapped;
    off[i] = target.off[i] ^ swapped;
  }
  return {on, off};
}

std::optional<Literal> Resubstitution::FindSignal(PartialFunction target, const Covers& covers) {
  LiteralSet candidates;
  for (int side = 0; side < 2; ++side) {
    for (int i = 0; i < sample_.set_chunks; ++i)
      candidates[side].bits[i] = covers[0][side].bits[i] & covers[1][1 - side].bits[i];
    if (avoided_[0] == avoided_[1]) candidates[side].Remove(avoided_[0]);
  }
  return Match(target, candidates);
}

// One input of the AND must be 0 on any given word of the other side, so only those are tried
// first.
std::optional<Literal> Resubstitution::FindAnd(PartialFunction target, const Covers& covers,
                                               int level) {
  for (int turn = 0, side = random_.Below(2); turn < 2; ++turn, side ^= 1) {
    const uint64_t* const ones = side == 0 ? target.on : target.off;
    const uint64_t* const zeros = side == 0 ? target.off : target.on;
    LiteralSet firsts;
    kernels_.cutters(sample_, covers[side], zeros, random_, firsts);
    for (int tries = 0; tries < tuning::kAndTries; ++tries) {
      const std::optional<Literal> a = Match({ones, targets_[kEmptyRow]}, firsts);
      if (!a) break;
      firsts[a->inverted() ? 1 : 0].Remove(a->signal());
      LiteralSet seconds = covers[side];
      Drop(a->signal(), a->signal(), level, seconds);
      if (const std::optional<Literal> b = Match({ones, Within(zeros, *a, level)}, seconds))
        return network_.Add(kAnd, *a, *b) ^ (side == 1);
    }
  }
  return std::nullopt;
}

std::optional<Literal> Resubstitution::FindXor(PartialFunction target, int level) {
  for (int tries = 0; tries < tuning::kXorTries; ++tries) {
    const std::optional<Literal> a = PickXorInput();
    if (!a) continue;
    LiteralSet seconds = {divisors_, divisors_};
    Drop(a->signal(), a->signal(), level, seconds);
    if (const std::optional<Literal> b = Match(WithoutXor(target, *a, level), seconds))
      return network_.Add(kXor, *a, *b);
  }
  return std::nullopt;
}

// Picks the outer gate and one of its inputs, and looks for the other input.
std::optional<Literal> Resubstitution::FindChain(PartialFunction target, const Covers& covers,
                                                 int new_gates, int level) {
  if (new_gates == 1) {
    const bool xor_first = random_.Chance(tuning::kXorFirstChance);
    if (const auto found = xor_first ? FindXor(target, level) : FindAnd(target, covers, level))
      return found;
    return xor_first ? FindAnd(target, covers, level) : FindXor(target, level);
  }
  for (int attempt = 0; attempt < tuning::kSampledChainAttempts; ++attempt) {
    Covers inner;
    if (random_.Chance(tuning::kSampledOuterAndChance)) {
      int side = random_.Below(2);
      std::optional<Literal> a = PickCover(side == 0 ? target.on : target.off, covers[side]);
      if (!a) {
        side ^= 1;
        a = PickCover(side == 0 ? target.on : target.off, covers[side]);
      }
      if (!a) continue;
      const PartialFunction rest = {side == 0 ? target.on : target.off,
                                    Within(side == 0 ? target.off : target.on, *a, level)};
      if (IsEmpty(rest.off)) return *a ^ (side == 1);
      inner[0] = covers[side];
      kernels_.covers(sample_, divisors_, rest.off, inner[1]);
      if (const std::optional<Literal> b = FindChain(rest, inner, new_gates - 1, level + 1))
        return network_.Add(kAnd, *a, *b) ^ (side == 1);
    } else if (const std::optional<Literal> a = PickXorInput()) {
      const PartialFunction rest = WithoutXor(target, *a, level);
      if (IsEmpty(rest.on) || IsEmpty(rest.off)) continue;
      FindCovers(rest, inner);
      if (const std::optional<Literal> b = FindChain(rest, inner, new_gates - 1, level + 1))
        return network_.Add(kXor, *a, *b);
    }
  }
  return std::nullopt;
}

std::optional<Literal> Resubstitution::Find(int new_gates) {
  const PartialFunction target = {on(), off()};
  if (!has_covers_) {
    if (IsEmpty(target.on)) return Literal(kZero);
    if (IsEmpty(target.off)) return ~Literal(kZero);
    FindCovers(target, covers_);
    has_covers_ = true;
  }
  return new_gates == 0 ? FindSignal(target, covers_) : FindChain(target, covers_, new_gates, 0);
}

}  // namespace tscgrid
