#include "tests/support/netlists.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"

namespace tscgrid {

Netlist Shuffled(const Netlist& netlist, Random& random) {
  std::vector<std::vector<Net>> readers(netlist.net_count());
  std::vector<size_t> unplaced_pins(netlist.net_count());
  std::vector<Net> ready;
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    for (const Net fanin : netlist.NodeOf(net).fanins) {
      readers[fanin].push_back(net);
      unplaced_pins[net] += fanin >= netlist.input_count() ? 1 : 0;
    }
    if (unplaced_pins[net] == 0) ready.push_back(net);
  }
  std::vector<Net> places(netlist.net_count());
  std::iota(places.begin(), places.end(), 0);
  Netlist shuffled{.name = netlist.name, .inputs = netlist.inputs};
  while (!ready.empty()) {
    std::swap(ready[random.Below(ready.size())], ready.back());
    const Net net = ready.back();
    ready.pop_back();
    Node node = netlist.NodeOf(net);
    for (Net& fanin : node.fanins) fanin = places[fanin];
    if (random.Chance(0.5) && node.cell == nullptr) {
      std::ranges::reverse(node.fanins);
      for (std::string& cube : node.cover.cubes) std::ranges::reverse(cube);
    }
    if (std::ranges::count(netlist.outputs, net) == 0)
      node.name = absl::StrCat("_", random.Bits(), "_");
    places[net] = shuffled.Add(std::move(node));
    for (const Net reader : readers[net]) {
      if (--unplaced_pins[reader] == 0) ready.push_back(reader);
    }
  }
  for (const Net output : netlist.outputs) shuffled.outputs.push_back(places[output]);
  return shuffled;
}

Netlist DuplicateUnderTree(const Netlist& plain) {
  Netlist both = plain;
  const auto copy_of = [&](Net net) {
    return net < plain.input_count() ? net : net + static_cast<Net>(plain.nodes.size());
  };
  for (Node node : plain.nodes) {
    node.name = "copy_" + node.name;
    node.cover.value = !node.cover.value;
    for (size_t pin = 0; pin < node.fanins.size(); ++pin) {
      if (node.fanins[pin] < plain.input_count()) continue;
      node.fanins[pin] = copy_of(node.fanins[pin]);
      for (std::string& cube : node.cover.cubes) {
        if (cube[pin] != '-') cube[pin] = cube[pin] == '0' ? '1' : '0';
      }
    }
    both.Add(std::move(node));
  }
  const auto nand = [&](Net a, Net b) {
    return both.Add({absl::StrCat("check_", both.net_count()), {a, b}, {{"11"}, false}});
  };
  const auto sum = [&](Net a, Net b, Net c, Net d) {
    const Net first = nand(a, b);
    return nand(first, nand(c, d));
  };
  std::deque<std::pair<Net, Net>> pairs;
  for (const Net output : plain.outputs) pairs.emplace_back(output, copy_of(output));
  for (; pairs.size() > 1; pairs.erase(pairs.begin(), pairs.begin() + 2)) {
    const auto [a0, a1] = pairs[0];
    const auto [b0, b1] = pairs[1];
    const Net first = sum(a0, b0, a1, b1);
    pairs.emplace_back(first, sum(a0, b1, a1, b0));
  }
  for (const Net rail : {pairs[0].first, pairs[0].second})
    both.outputs.push_back(both.Add({absl::StrCat("rail_", both.net_count()), {rail}, {{"1"}}}));
  return both;
}

}  // namespace tscgrid
