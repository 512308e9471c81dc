// The search goes from the rails towards the inputs, and keeps the check as a sum of parts. A part
// is some nodes, and a sum of nets that is a function of the nets that enter them.
//
// Once all of a net's readers have been seen, it takes each reading part's Boolean derivative by
// that net, as a vector of sampled values. Gaussian elimination finds the sets of parts whose
// derivatives add up to a constant. Such a set depends on the net only linearly, so it becomes one
// part, which has the net as an input for good. The other parts each take in the net's node, and
// stay apart, or all that read one select line would become one. A part with only such inputs is a
// window.
//
// A derivative may be constant on real values and not on free ones. That is usually because nodes
// further down have yet to be taken in, so the net waits. If all ready nets wait, the search
// guesses that one of them is linear all the same. Where a guess turns out wrong, the search starts
// again and takes that net in.
#include "common/proof/sat/window_search.h"

#include <optional>
#include <queue>
#include <tuple>
#include <utility>

namespace tscgrid::sat {
namespace {

// A larger part is left in the remainder, since it would make no question small.
constexpr size_t kMostWindowNodes = 600;
// Parts that stay apart each take in the same nodes, which in tangled logic would be most of them.
constexpr size_t kMostNodesApart = 200;
constexpr int kMostGuessingRounds = 8;

// A derivative on several batches, inverted if need be so that its first case is 0.
struct Derivative {
  std::vector<Bits> rows;
  bool inverted = false;

  void Add(const Derivative& other) {
    for (size_t i = 0; i < rows.size(); ++i) rows[i] ^= other.rows[i];
    inverted ^= other.inverted;
  }
};

// A basis of the subsets whose derivatives are constant on the first `rows` rows.
std::vector<NetSet> ConstantSums(const std::vector<Derivative>& derivatives, size_t rows) {
  struct Pivot {
    size_t row;
    int place;
    Derivative sum;
    Equation members;
  };
  std::vector<Pivot> pivots;
  std::vector<NetSet> subsets;
  for (int i = 0; i < static_cast<int>(derivatives.size()); ++i) {
    Pivot next{0, 0, derivatives[i], {{i}}};
    for (const Pivot& pivot : pivots) {
      if (!next.sum.rows[pivot.row].Get(pivot.place)) continue;
      next.sum.Add(pivot.sum);
      next.members.Add(pivot.members);
    }
    while (next.row < rows && !next.sum.rows[next.row].Any()) ++next.row;
    if (next.row == rows) {
      subsets.push_back(std::move(next.members.nets));
    } else {
      next.place = next.sum.rows[next.row].First();
      pivots.push_back(std::move(next));
    }
  }
  return subsets;
}

class WindowSearch {
 public:
  WindowSearch(const Topology& topology, const Equation& check, const NetSamples& samples,
               const std::vector<bool>& kept, std::vector<bool>& distrusted)
      : topology_(topology),
        samples_(samples),
        kept_(kept),
        distrusted_(distrusted),
        nets_(topology.size()),
        stamps_(topology.size()),
        slots_(topology.size()) {
    const std::vector<bool> in_cone = topology.Feeding(check.nets);
    for (Net net = topology.size() - 1; net >= 0; --net) {
      if (!in_cone[net]) continue;
      if (nets_[net].unseen_pins == 0) ready_.push(net);
      for (const Net fanin : topology.Fanins(net)) ++nets_[fanin].unseen_pins;
    }
    for (const Net net : check.nets) nets_[net].in_sum = true;
  }

  void Run(const std::stop_token& stop) {
    while (!stop.stop_requested() && (!ready_.empty() || WakeChanged() || ForceOne())) {
      if (ready_.empty()) continue;
      const Net net = ready_.top();
      ready_.pop();
      Decide(net, false);
    }
  }

  // Marks the nets that a window was wrong to take for linear, and says whether there were any.
  bool DistrustWrongGuesses() {
    bool any = false;
    for (int i = 0; i < static_cast<int>(parts_.size()); ++i) {
      const Part& part = parts_[i];
      if (part.merged_into != i) continue;
      for (const Net net : part.guessed) {
        Derivative derivative;
        Differentiate(i, net, false, derivative);
        if (std::ranges::any_of(derivative.rows, &Bits::Any)) any = distrusted_[net] = true;
      }
    }
    return any;
  }

  std::vector<Window> Windows() && {
    std::vector<Window> windows;
    for (int i = 0; i < static_cast<int>(parts_.size()); ++i) {
      Part& part = parts_[i];
      if (part.merged_into != i || part.abandoned || part.sum.nets.empty()) continue;
      for (const Net net : part.sum.nets) part.sum.parity ^= samples_.real[0][net].Get(0);
      windows.push_back({std::move(part.nodes), std::move(part.sum)});
    }
    return windows;
  }

 private:
  struct Part {
    int merged_into;
    NetSet nodes;
    Equation sum;
    NetSet guessed;  // Inputs that were linear only on real values.
    int changed_at = 0;
    bool abandoned = false;
  };

  struct NetState {
    int unseen_pins = 0;
    bool in_sum = false;     // It is a term of the check that no part has yet.
    std::vector<int> parts;  // Those that read it, and have not settled on it.
    int waiting_since = 0;
  };

  const std::vector<int>& PartsReading(Net net) {
    std::vector<int>& parts = nets_[net].parts;
    for (int& part : parts) {
      while (parts_[part].merged_into != part) part = parts_[part].merged_into;
    }
    std::ranges::sort(parts);
    parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
    std::erase_if(parts, [&](int part) { return parts_[part].abandoned; });
    return parts;
  }

  // Evaluates the part's nodes from `first` on that read a marked net, or with `all` every one, and
  // marks them. Values go by slot.
  void Propagate(const Part& part, Net first, bool all, const std::vector<Bits>& leaves,
                 std::vector<Bits>& values) {
    const auto marked = [&](Net net) { return stamps_[net] == stamp_; };
    for (auto node = std::ranges::lower_bound(part.nodes, first); node != part.nodes.end();
         ++node) {
      if (!all && std::ranges::none_of(topology_.Fanins(*node), marked)) continue;
      const Bits value = topology_.Evaluate(*node, [&](Net fanin) -> const Bits& {
        return marked(fanin) ? values[slots_[fanin]] : leaves[fanin];
      });
      Mark(*node, value, values);
    }
  }

  void Mark(Net net, const Bits& value, std::vector<Bits>& values) {
    stamps_[net] = stamp_;
    slots_[net] = static_cast<int>(values.size());
    values.push_back(value);
  }

  // Real values are consistent, so only what a flip reaches needs evaluating.
  Bits SumOf(const Part& part, const std::vector<Bits>& leaves, std::optional<Net> flipped,
             bool real) {
    ++stamp_;
    scratch_.clear();
    if (flipped) Mark(*flipped, ~leaves[*flipped], scratch_);
    if (flipped || !real) Propagate(part, real ? *flipped : 0, !real, leaves, scratch_);
    Bits sum;
    for (const Net net : part.sum.nets)
      sum ^= stamps_[net] == stamp_ ? scratch_[slots_[net]] : leaves[net];
    return sum;
  }

  void Differentiate(int part, Net net, bool real, Derivative& derivative) {
    for (const std::vector<Bits>& leaves : real ? samples_.real : samples_.free) {
      const Bits base = SumOf(parts_[part], leaves, std::nullopt, real);
      const Bits row = base ^ SumOf(parts_[part], leaves, net, real);
      if (derivative.rows.empty()) derivative.inverted = row.Get(0);
      derivative.rows.push_back(row.Inverted(derivative.inverted));
    }
  }

  int Merge(const std::vector<int>& parts) {
    Part& whole = parts_[parts[0]];
    for (size_t i = 1; i < parts.size(); ++i) {
      Part& part = parts_[parts[i]];
      whole.nodes = Union(whole.nodes, std::exchange(part.nodes, {}));
      whole.sum.Add(part.sum);
      whole.guessed = Union(whole.guessed, part.guessed);
      part.merged_into = parts[0];
    }
    if (parts.size() > 1) whole.changed_at = ++clock_;
    return parts[0];
  }

  void TakeIn(int index, Net node) {
    Part& part = parts_[index];
    part.nodes = Union(part.nodes, {node});
    part.changed_at = ++clock_;
    part.abandoned = part.nodes.size() > kMostWindowNodes;
    for (const Net fanin : topology_.Fanins(node)) nets_[fanin].parts.push_back(index);
  }

  // Takes out of `parts` each set that is linear in the net: on free values too, unless it
  // `guesses`.
  void SettleLinearSets(Net net, bool guesses, std::vector<int>& parts,
                        std::vector<Derivative>& derivatives) {
    for (size_t i = 0; i < parts.size() && !guesses; ++i)
      Differentiate(parts[i], net, false, derivatives[i]);
    while (!parts.empty()) {
      std::vector<NetSet> subsets =
          ConstantSums(derivatives, guesses ? samples_.real.size() : derivatives[0].rows.size());
      if (subsets.empty()) return;
      std::ranges::stable_sort(subsets, {}, &NetSet::size);
      NetSet settled;
      for (const NetSet& subset : subsets) {
        if (std::ranges::any_of(subset, [&](int i) { return Contains(settled, i); })) continue;
        settled = Union(settled, subset);
        std::vector<int> members;
        bool depends = false;
        for (const int i : subset) {
          members.push_back(parts[i]);
          depends ^= derivatives[i].inverted;
        }
        Part& part = parts_[Merge(members)];
        if (depends) part.sum.Add({{net}});
        if (guesses) part.guessed = Union(part.guessed, {net});
        nets_[net].in_sum ^= depends;
      }
      for (auto i = settled.rbegin(); i != settled.rend(); ++i) {
        parts.erase(parts.begin() + *i);
        derivatives.erase(derivatives.begin() + *i);
      }
    }
  }

  void Decide(Net net, bool force) {
    std::vector<int> parts = PartsReading(net);
    std::vector<Derivative> derivatives(parts.size());
    for (size_t i = 0; i < parts.size(); ++i) Differentiate(parts[i], net, true, derivatives[i]);
    const size_t real_rows = samples_.real.size();
    if (!ConstantSums(derivatives, real_rows).empty())
      SettleLinearSets(net, false, parts, derivatives);
    if (force && !distrusted_[net]) SettleLinearSets(net, true, parts, derivatives);
    NetSet doubtful;
    for (const NetSet& subset : ConstantSums(derivatives, real_rows))
      doubtful = Union(doubtful, subset);
    nets_[net].parts = parts;
    // Taking in a buffer, an inverter or a constant costs nothing, and so needs no waiting.
    const bool is_input = net < topology_.first_node();
    if (!doubtful.empty() && !force && (is_input || topology_.Fanins(net).size() > 1)) {
      nets_[net].waiting_since = clock_;
      waiting_.push_back(net);
      return;
    }
    if (is_input) {
      for (const int part : parts) parts_[part].abandoned = true;
      return;
    }
    size_t nodes = 0;
    for (const int part : parts) nodes += parts_[part].nodes.size();
    const bool stay_apart = parts.size() > doubtful.size() + 1 && nodes <= kMostNodesApart;
    std::vector<int> certain;  // The net's own term goes with the one part that can cancel it.
    for (int i = 0; i < static_cast<int>(parts.size()); ++i) {
      Contains(doubtful, i) || stay_apart ? TakeIn(parts[i], net) : certain.push_back(parts[i]);
    }
    if (nets_[net].in_sum && !kept_[net]) {
      certain.push_back(static_cast<int>(parts_.size()));
      parts_.push_back({certain.back(), {}, {{net}}});
    }
    if (!certain.empty()) TakeIn(Merge(certain), net);
    for (const Net fanin : topology_.Fanins(net)) {
      if (--nets_[fanin].unseen_pins == 0) ready_.push(fanin);
    }
  }

  bool WakeChanged() {
    std::erase_if(waiting_, [&](Net net) {
      const size_t before = nets_[net].parts.size();
      const std::vector<int>& parts = PartsReading(net);
      const bool changed = parts.size() != before || std::ranges::any_of(parts, [&](int part) {
                             return parts_[part].changed_at > nets_[net].waiting_since;
                           });
      if (changed) ready_.push(net);
      return changed;
    });
    return !ready_.empty();
  }

  // The net that brings in the fewest new ones, and among equals the last. Inputs come last of all.
  bool ForceOne() {
    if (waiting_.empty()) return false;
    const auto chosen = std::ranges::min_element(waiting_, {}, [&](Net net) {
      const auto is_new = [&](Net fanin) { return nets_[fanin].parts.empty(); };
      return std::tuple(
          net < topology_.first_node(),
          std::ranges::count_if(topology_.Fanins(net), is_new) + (nets_[net].in_sum ? 1 : 0), -net);
    });
    const Net net = *chosen;
    waiting_.erase(chosen);
    Decide(net, true);
    return true;
  }

  const Topology& topology_;
  const NetSamples& samples_;
  const std::vector<bool>& kept_;
  std::vector<bool>& distrusted_;  // By net. No guess is made about these.
  std::vector<NetState> nets_;
  std::vector<Part> parts_;
  std::priority_queue<Net> ready_;
  std::vector<Net> waiting_;
  int clock_ = 0;

  // A net whose stamp is the current one has its value in a slot of `scratch_`.
  int stamp_ = 0;
  std::vector<int> stamps_;
  std::vector<int> slots_;
  std::vector<Bits> scratch_;
};

}  // namespace

std::vector<Window> FindWindows(const Topology& topology, const Equation& check,
                                const NetSamples& samples, const std::vector<bool>& kept,
                                const std::stop_token& stop) {
  std::vector<bool> distrusted(topology.size());
  for (int round = 0;; ++round) {
    if (round == kMostGuessingRounds) distrusted.assign(distrusted.size(), true);
    WindowSearch search(topology, check, samples, kept, distrusted);
    search.Run(stop);
    if (!search.DistrustWrongGuesses() || stop.stop_requested()) return std::move(search).Windows();
  }
}

}  // namespace tscgrid::sat
