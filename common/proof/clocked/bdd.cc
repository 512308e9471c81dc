#include "common/proof/clocked/bdd.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace tscgrid::clocked {
namespace {

size_t HashOf(int a, int b, int c) {
  return (static_cast<uint64_t>(a) * 0x9e3779b97f4a7c15 +
          static_cast<uint64_t>(b) * 0xbf58476d1ce4e5b9 +
          static_cast<uint64_t>(c) * 0x94d049bb133111eb) >>
         32;
}

}  // namespace

Bdds::Bdds(int64_t steps)
    : steps_left_(steps),
      nodes_{{INT32_MAX, kZero, kZero}, {INT32_MAX, kOne, kOne}},
      table_(1024),
      memos_(std::bit_ceil(static_cast<size_t>(std::clamp<int64_t>(steps / 32, 1024, 1 << 18)))) {}

Bdds::Memo& Bdds::MemoFor(Ref f, Ref g, Ref h) {
  return memos_[HashOf(f, g, h) & (memos_.size() - 1)];
}

Bdds::Ref& Bdds::SlotFor(const Node& node) {
  for (size_t place = HashOf(node.variable, node.low, node.high);; ++place) {
    Ref& slot = table_[place & (table_.size() - 1)];
    const Node& own = nodes_[slot];
    if (slot == kZero ||
        (own.variable == node.variable && own.low == node.low && own.high == node.high))
      return slot;
  }
}

Bdds::Ref Bdds::Make(int variable, Ref low, Ref high) {
  constexpr int kMostNodes = 4'000'000;
  if (low == high) return low;
  if (2 * nodes_.size() > table_.size()) {
    table_.assign(2 * table_.size(), kZero);
    for (Ref f = kOne + 1; f < size(); ++f) SlotFor(nodes_[f]) = f;
  }
  Ref& slot = SlotFor({variable, low, high});
  if (slot == kZero) {
    slot = size();
    nodes_.push_back({variable, low, high});
    if (size() > kMostNodes) steps_left_ = -1;
  }
  return slot;
}

Bdds::Ref Bdds::IfThenElse(Ref f, Ref then, Ref otherwise) {
  if (f <= kOne) return f == kOne ? then : otherwise;
  if (then == f) then = kOne;
  if (otherwise == f) otherwise = kZero;
  if (then == otherwise) return then;
  if (then == kOne && otherwise == kZero) return f;
  if (const Memo& memo = MemoFor(f, then, otherwise);
      memo.f == f && memo.g == then && memo.h == otherwise)
    return memo.result;
  if (--steps_left_ < 0) return kZero;
  const int top = std::min({nodes_[f].variable, nodes_[then].variable, nodes_[otherwise].variable});
  const auto side = [&](bool value) {
    return IfThenElse(Branch(f, top, value), Branch(then, top, value),
                      Branch(otherwise, top, value));
  };
  const Ref low = side(false);
  const Ref result = Make(top, low, side(true));
  MemoFor(f, then, otherwise) = {f, then, otherwise, result};
  return result;
}

void Bdds::Quantify(std::vector<bool> quantified, std::vector<bool> raised) {
  quantified_ = std::move(quantified);
  raised_ = std::move(raised);
  raised_.resize(quantified_.size());
  --quantification_;
}

Bdds::Ref Bdds::AndExists(Ref f, Ref g) {
  if (f > g) std::swap(f, g);
  if (f == kZero || g == kOne) return f;
  if (const Memo& memo = MemoFor(f, g, quantification_);
      memo.f == f && memo.g == g && memo.h == quantification_)
    return memo.result;
  if (--steps_left_ < 0) return kZero;
  const int top = std::min(nodes_[f].variable, nodes_[g].variable);
  const auto side = [&](bool value) {
    return AndExists(Branch(f, top, value), Branch(g, top, value));
  };
  const Ref low = side(false);
  const Ref result = !quantified_[top] ? Make(raised_[top] ? top - 1 : top, low, side(true))
                     : low == kOne     ? kOne
                                       : Or(low, side(true));
  MemoFor(f, g, quantification_) = {f, g, quantification_, result};
  return result;
}

void Bdds::KeepOnly(std::span<Ref> roots) {
  std::vector<Ref> moved(nodes_.size());
  for (const Ref root : roots) moved[root] = 1;
  for (Ref f = size() - 1; f > kOne; --f) {
    if (moved[f] != 0) moved[nodes_[f].low] = moved[nodes_[f].high] = 1;
  }
  std::vector<Node> kept(nodes_.begin(), nodes_.begin() + 2);
  moved[kZero] = kZero;
  moved[kOne] = kOne;
  for (Ref f = kOne + 1; f < size(); ++f) {
    if (moved[f] == 0) continue;
    moved[f] = static_cast<Ref>(kept.size());
    kept.push_back({nodes_[f].variable, moved[nodes_[f].low], moved[nodes_[f].high]});
  }
  for (Ref& root : roots) root = moved[root];
  nodes_ = std::move(kept);
  table_ = std::vector<Ref>();
  memos_ = std::vector<Memo>();
}

}  // namespace tscgrid::clocked
