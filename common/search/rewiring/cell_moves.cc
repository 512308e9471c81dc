#include "common/search/rewiring/cell_moves.h"

#include <algorithm>
#include <bit>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

Signal RootOf(const TreeCover& cover, Signal signal) {
  while (!cover.IsRoot(signal)) signal = cover.ReadersOf(signal)[0];
  return signal;
}

bool ChangePolarity(TreeCover& cover, Signal root, bool shares_inverters, Random& random) {
  auto [inverted, has_inverter] = cover.PolarityOf(root);
  const bool is_free = root >= cover.first_free_gate();
  const int changes = !shares_inverters ? 1 : is_free ? 1 + random.Below(3) : 2;
  inverted ^= changes % 2 == 1;
  has_inverter ^= changes / 2 == 1;
  if (root == kZero || (inverted && !is_free) ||
      (!has_inverter && (cover[root].ports & (inverted ? 1 : 2)) != 0))
    return false;
  cover.SetPolarity(root, {inverted, has_inverter});
  return true;
}

// The gates whose pins need the complement of the root's net.
std::vector<Signal> InvertedReaders(const TreeCover& cover, Signal root) {
  std::vector<Signal> trees, readers;
  for (const Signal reader : cover.ReadersOf(root)) {
    const Signal tree = RootOf(cover, reader);
    if (tree < cover.first_free_gate() || std::ranges::count(trees, tree) > 0) continue;
    cover.ForEachLeaf(trees.emplace_back(tree), [&](Signal gate, Literal net) {
      if (net == Literal(root, !cover.PolarityOf(root).inverted)) readers.push_back(gate);
    });
  }
  return readers;
}

}  // namespace

bool Rebind(CellPricing& pricing, Signal near, Random& random) {
  TreeCover& cover = pricing.cover();
  if (!cover[near].live) return false;
  TreeCover::Vertex vertex = cover[near];
  Binding& binding = vertex.gate.binding;
  const LimitWatch* const limits = pricing.limits();
  if (near < cover.first_free_gate() || limits == nullptr ||
      random.Chance(tuning::kPolarityChance)) {
    const Signal input = random.Chance(0.5) ? vertex.gate.a : vertex.gate.b;
    const Signal root = RootOf(cover, random.Chance(tuning::kInputPolarityChance) ? input : near);
    if (!ChangePolarity(cover, root, pricing.shares_inverters(), random)) return false;
  } else if (limits->limits_delay() && random.Chance(tuning::kPinOrderChance)) {
    binding.pin_order = random.Below(256);
    cover.Set(near, vertex);
  } else {
    // Size 1 differs from none only inside a tree.
    const int least =
        cover.ReadersOf(near).size() == 1 && vertex.ports == 0 && vertex.groups == 0 ? 0 : 1;
    int size = std::max<int>(binding.size, least) + (random.Chance(0.5) ? 1 : -1);
    const bool grows = size > std::max<int>(binding.size, 1);
    if (size < least || (grows && (!limits->limits_delay() || !cover.HasSize(near, size))))
      return false;
    if (!vertex.gate.has_two_inputs()) size = std::max(size, 1);
    binding.size = size == least && vertex.gate.has_two_inputs() ? 0 : size;
    cover.Set(near, vertex);
  }
  cover.Update();
  return true;
}

bool AddRepeater(Network& network, CellPricing& pricing, Slot signal, Random& random) {
  const TreeCover& cover = pricing.cover();
  if (!network.IsReadable(signal) || network.UsesOf(signal) < 2) return false;
  std::vector<Signal> readers;
  const bool inverts = pricing.limits() == nullptr || random.Chance(0.5);
  if (inverts) readers = InvertedReaders(cover, signal);
  if (!inverts || (pricing.limits() != nullptr && random.Chance(0.5))) {
    // Mostly the readers that are in no hurry.
    const std::vector<Slot>& critical = pricing.limits()->critical();
    const double share = random.Unit();
    for (const Signal reader : cover.ReadersOf(signal)) {
      const bool is_urgent = std::ranges::count(critical, RootOf(cover, reader)) > 0;
      if (random.Chance(is_urgent ? share * share : std::sqrt(share))) readers.push_back(reader);
    }
  }
  std::erase_if(readers, [&](Signal reader) { return !network.IsFree(reader); });
  if (readers.size() < (pricing.limits() == nullptr ? 2 : 1)) return false;
  const Literal repeater = network.AddRepeater(signal);
  for (const Signal reader : readers) network.Reconnect(reader, signal, repeater);
  if (const uint64_t groups = network[signal].groups;
      groups != 0 && random.Chance(tuning::kCheckRepeaterChance)) {
    for (const Literal check : {Literal(signal), repeater})
      network.Toggle(std::countr_zero(groups), check);
  }
  if (const int output = network.first_output()[signal];
      output >= 0 && network.IsFree(signal) && random.Chance(tuning::kRepeatOutputChance))
    network.Redirect(output, repeater ^ network.outputs()[output].inverted());
  return true;
}

}  // namespace tscgrid
