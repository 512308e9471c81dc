#include "common/proof/sat/topology.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"

namespace tscgrid::sat {
namespace {

// By net: its level, and then a hash of all that it reads and of all that reads it, which tells
// twins apart.
std::vector<std::pair<int, uint64_t>> StructuralKeys(const Netlist& netlist) {
  const std::vector<int> levels = Levels(netlist);
  std::vector<uint64_t> below(netlist.net_count());
  for (Net net = 0; net < netlist.net_count(); ++net) {
    uint64_t sum = net;
    if (net >= netlist.input_count()) {
      const Node& node = netlist.NodeOf(net);
      sum = node.fanins.size() <= 2 ? LocalFunction(node).Count() : 0;
      for (const Net fanin : node.fanins) sum += below[fanin];
    }
    below[net] = Random::Derive(net < netlist.input_count() ? 1 : 2, sum);
  }
  std::vector<uint64_t> above = below;
  for (int j = 0; j < netlist.output_count(); ++j)
    above[netlist.outputs[j]] += Random::Derive(3, j);
  std::vector<std::pair<int, uint64_t>> keys(netlist.net_count());
  for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
    keys[net] = {levels[net], Random::Derive(4, above[net])};
    for (const Net fanin : netlist.NodeOf(net).fanins) above[fanin] += keys[net].second;
  }
  return keys;
}

}  // namespace

Netlist InCanonicalOrder(const Netlist& netlist, std::vector<Net>* original) {
  constexpr Net kUnplaced = -1;
  const auto keys = StructuralKeys(netlist);
  const auto shallower = [&](Net a, Net b) { return keys[a] < keys[b]; };
  std::vector<Net> order(netlist.input_count());
  std::iota(order.begin(), order.end(), 0);
  std::vector<Net> places = order;
  places.resize(netlist.net_count(), kUnplaced);

  // A stack, so the last comes first: the outputs in order, and then what leads to none.
  std::vector<Net> pending(netlist.nodes.size());
  std::iota(pending.begin(), pending.end(), netlist.input_count());
  std::ranges::sort(pending, shallower);
  pending.insert(pending.end(), netlist.outputs.rbegin(), netlist.outputs.rend());
  Netlist sorted{.name = netlist.name, .inputs = netlist.inputs};
  sorted.nodes.reserve(netlist.nodes.size());
  while (!pending.empty()) {
    const Net net = pending.back();
    const auto before = std::ssize(pending);
    if (places[net] == kUnplaced) {
      for (const Net fanin : netlist.NodeOf(net).fanins) {
        if (places[fanin] == kUnplaced) pending.push_back(fanin);
      }
      std::sort(pending.begin() + before, pending.end(), shallower);
      if (std::ssize(pending) > before) continue;
      Node node = netlist.NodeOf(net);
      for (Net& fanin : node.fanins) fanin = places[fanin];
      places[net] = sorted.Add(std::move(node));
      order.push_back(net);
    }
    pending.pop_back();
  }
  for (const Net output : netlist.outputs) sorted.outputs.push_back(places[output]);
  if (original != nullptr) *original = std::move(order);
  return sorted;
}

Topology::Topology(const Netlist& given, int outputs)
    : netlist_(InCanonicalOrder(given, &original_)),
      outputs_(outputs),
      is_gate_(GateNets(netlist_)),
      drives_output_(NetsDriving(netlist_, outputs)),
      is_output_(size()),
      first_fanin_(first_node() + 1),
      readers_(size()),
      levels_(size()),
      terms_(size(), -1) {
  for (const Net output : this->outputs()) is_output_[output] = true;
  for (Net net = first_node(); net < size(); ++net) {
    const Node& node = netlist_.NodeOf(net);
    for (const Net fanin : node.fanins) {
      fanins_.push_back(fanin);
      levels_[net] = std::max(levels_[net], levels_[fanin] + 1);
      if (readers_[fanin].empty() || readers_[fanin].back() != net) readers_[fanin].push_back(net);
    }
    first_fanin_.push_back(static_cast<int>(fanins_.size()));
    if (node.fanins.empty() || node.fanins.size() > 2) continue;
    int terms = static_cast<int>(LocalFunction(node).chunks()[0]);
    terms ^= (terms & 0b0101) << 1;
    terms_[net] = node.fanins.size() == 1 ? terms : terms ^ (terms & 0b0011) << 2;
  }
}

std::vector<bool> Topology::Feeding(std::span<const Net> nets) const {
  std::vector<bool> feeds(size());
  for (const Net net : nets) feeds[net] = true;
  for (Net net = size() - 1; net >= first_node(); --net) {
    if (!feeds[net]) continue;
    for (const Net fanin : Fanins(net)) feeds[fanin] = true;
  }
  return feeds;
}

std::vector<Net> Topology::Downstream(std::span<const Net> gates, int top_level) const {
  std::vector<uint64_t> reached(size() / 64 + 1);
  const auto reach = [&](Net net) { reached[net / 64] |= uint64_t{1} << net % 64; };
  for (const Net gate : gates) reach(gate);
  std::vector<Net> nets;
  for (size_t chunk = 0; chunk < reached.size(); ++chunk) {
    for (; reached[chunk] != 0; reached[chunk] &= reached[chunk] - 1) {
      nets.push_back(64 * static_cast<Net>(chunk) + std::countr_zero(reached[chunk]));
      for (const Net reader : readers_[nets.back()]) {
        if (levels_[reader] <= top_level) reach(reader);
      }
    }
  }
  return nets;
}

int Topology::TopLevel(std::span<const Net> nets) const {
  int top = 0;
  for (const Net net : nets) top = std::max(top, levels_[net]);
  return top;
}

std::string Topology::Names(std::span<const Net> nets) const {
  std::string names;
  for (const Net net : nets) absl::StrAppend(&names, " ", netlist_.NameOf(net));
  return names;
}

std::vector<Bits> Topology::Simulate(const Batch& inputs) const {
  std::vector<Bits> values = inputs;
  values.resize(size());
  for (Net net = first_node(); net < size(); ++net)
    values[net] = Evaluate(net, [&](Net fanin) -> const Bits& { return values[fanin]; });
  return values;
}

}  // namespace tscgrid::sat
