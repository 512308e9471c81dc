#include "common/proof/clocked/invariant.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace tscgrid::clocked {

void Invariant::Conjoin(const Invariant& other) {
  const auto moved = [before = static_cast<int>(choices.size())](int node) {
    return node < 2 ? node : node + before;
  };
  for (const auto& [bit, low, high] : other.choices)
    choices.push_back({bit, moved(low), moved(high)});
  for (const int root : other.roots) roots.push_back(moved(root));
  for (const int root : other.roots_in_reset) roots_in_reset.push_back(moved(root));
}

Net Invariant::AddTo(Netlist& netlist, std::span<const Net> bits, const std::string& prefix,
                     bool in_reset) const {
  std::vector<Net> nets;
  const auto add = [&](std::vector<Net> fanins, Cover cover) {
    return nets.emplace_back(netlist.Add(
        {absl::StrCat(prefix, nets.size()), std::move(fanins), std::move(cover), nullptr, true}));
  };
  add({}, {});
  Net all = add({}, {{""}});
  for (const auto& [bit, low, high] : choices) {
    bits[bit] != kNoNet ? add({bits[bit], nets[low], nets[high]}, {{"01-", "1-1"}})
                        : add({nets[low], nets[high]}, {{"00"}, false});
  }
  for (const int root : in_reset ? roots_in_reset : roots) all = add({all, nets[root]}, {{"11"}});
  return all;
}

bool Invariant::Holds(const InputWord& state) const {
  return std::ranges::all_of(roots, [&](int node) {
    while (node >= 2)
      node = state[choices[node - 2].bit] == '1' ? choices[node - 2].high : choices[node - 2].low;
    return node == 1;
  });
}

InputWord Invariant::Draw(int bits, Random& random) const {
  InputWord state(bits, '0');
  for (char& value : state) value = random.Chance(0.5) ? '1' : '0';
  for (int node : roots) {
    while (node >= 2) {
      const auto [bit, low, high] = choices[node - 2];
      if (low == 0 || high == 0) state[bit] = low == 0 ? '1' : '0';
      node = state[bit] == '1' ? high : low;
    }
  }
  return state;
}

std::string Invariant::Text() const {
  std::string text;
  for (const auto& [bit, low, high] : choices)
    absl::StrAppend(&text, "choice ", bit, " ", low, " ", high, "\n");
  text += "invariant";
  for (const int root : roots) absl::StrAppend(&text, " ", root);
  return text + "\n";
}

}  // namespace tscgrid::clocked
