#include "common/search/sampled/window_choice.h"

#include <algorithm>
#include <array>
#include <bit>
#include <iterator>
#include <map>
#include <numeric>
#include <set>

#include "common/search/options/tuning.h"
#include "common/sim/row_kernels.h"

namespace tscgrid {
namespace {

// Of a signal that many gates read, only this many readers count as its neighbours.
constexpr size_t kMostNeighbours = 6;
constexpr int kClosingRounds = 8;

class WindowChooser {
 public:
  WindowChooser(const GroupedCircuit& circuit, const Fanouts& fanouts, const WordRows& words,
                Random& random)
      : logic_(circuit.logic),
        fanouts_(fanouts),
        random_(random),
        checked_(!circuit.groups.empty()) {
    if (!checked_) return;
    good_.resize(logic_.signal_count());
    for (size_t k = 0; k < Values().size(); ++k) {
      // The last words are the ones that were learnt last.
      const int chunk = k < 2 ? words.chunks - 1 - static_cast<int>(k) : random.Below(words.chunks);
      tests_[k] = words.tests[0][chunk];
      for (int i = 0; i < logic_.inputs; ++i) good_[kFirstInput + i][k] = words.values[i][chunk];
    }
    for (Signal s = logic_.first_gate(); s < logic_.signal_count(); ++s)
      good_[s] = Evaluate(s, good_);
    flipped_ = good_;
    due_.resize(good_.size() / 64 + 1);
  }

  // False if the window grows too large.
  bool Choose(Signal centre, int size) {
    inside_.assign(logic_.signal_count(), false);
    gates_.clear();
    GrowAround(centre, size);
    std::vector<Signal> open;
    for (int round = 0;; ++round) {
      MakeConvex();
      if (std::ssize(gates_) > tuning::kWindowOvergrowth * size + tuning::kLeastWindowGates)
        return false;
      open.clear();
      seen_by_.clear();
      for (const Signal gate : gates_) {
        if (checked_ && !IsLinearOutside(gate)) open.push_back(gate);
      }
      if (open.empty() || round == kClosingRounds || std::ssize(gates_) > 2 * size) break;
      for (const Signal gate : open) {
        if (fanouts_.ReadersOf(gate).size() > 2 * kMostNeighbours) continue;
        for (const Signal reader : fanouts_.ReadersOf(gate)) Include(reader);
      }
    }
    // What goes with all that feeds it leaves no new way out of the window.
    for (const Signal gate : open) Exclude(gate);
    std::erase_if(gates_, [&](Signal gate) { return !inside_[gate]; });
    std::erase_if(seen_by_, [&](const auto& entry) { return !inside_[entry.first]; });
    std::ranges::sort(gates_);
    return FitsAWalk();
  }

  WindowGates result() const { return {gates_, seen_by_}; }

 private:
  using Values = std::array<uint64_t, 8>;

  Values Evaluate(Signal signal, const std::vector<Values>& values) const {
    const Gate& gate = logic_.GateOf(signal);
    Values result;
    for (size_t k = 0; k < result.size(); ++k)
      result[k] = Apply(gate.function, values[gate.a][k], values[gate.b][k]);
    return result;
  }

  // A wide gate comes whole.
  void Include(Signal first) {
    for (std::vector<Signal> due = {first}; !due.empty();) {
      const Signal signal = due.back();
      due.pop_back();
      if (signal < logic_.first_gate() || inside_[signal]) continue;
      inside_[signal] = true;
      gates_.push_back(signal);
      for (const Signal input : {logic_.GateOf(signal).a, logic_.GateOf(signal).b}) {
        if (logic_.IsHidden(input)) due.push_back(input);
      }
      if (logic_.IsHidden(signal))
        std::ranges::copy(fanouts_.ReadersOf(signal), std::back_inserter(due));
    }
  }

  void Exclude(Signal gate) {
    if (!inside_[gate]) return;
    inside_[gate] = false;
    Exclude(logic_.GateOf(gate).a);
    Exclude(logic_.GateOf(gate).b);
  }

  // The gates on the same two inputs.
  template <class Visit>
  void ForEachSibling(Signal signal, const Visit& visit) const {
    const Gate& own = logic_.GateOf(signal);
    const bool a_has_fewer = fanouts_.ReadersOf(own.a).size() < fanouts_.ReadersOf(own.b).size();
    const Signal other = a_has_fewer ? own.b : own.a;
    for (const Signal reader : fanouts_.ReadersOf(a_has_fewer ? own.a : own.b)) {
      if (logic_.GateOf(reader).a == other || logic_.GateOf(reader).b == other) visit(reader);
    }
  }

  // Breadth first, through shared inputs too, since that is where twins are.
  void GrowAround(Signal centre, int size) {
    std::vector<bool> seen(logic_.signal_count());
    std::vector<Signal> queue = {centre};
    const auto visit = [&](Signal signal) {
      if (!seen[signal]) queue.push_back(signal);
      seen[signal] = true;
    };
    for (size_t i = 0; i < queue.size() && std::ssize(gates_) < size; ++i) {
      const Signal signal = queue[i];
      const std::span<const Signal> readers = fanouts_.ReadersOf(signal);
      const bool is_hub = readers.size() > 2 * kMostNeighbours;
      if (!is_hub || i == 0 || !checked_) Include(signal);
      if (inside_[signal]) {
        visit(logic_.GateOf(signal).a);
        visit(logic_.GateOf(signal).b);
        ForEachSibling(signal, visit);
      }
      if (!is_hub) std::ranges::for_each(readers, visit);
      if (is_hub && i + 1 == queue.size()) {
        for (size_t k = 0; k < kMostNeighbours; ++k) visit(random_.Pick(readers));
      }
    }
  }

  void MakeConvex() {
    for (size_t before = 0; before != gates_.size();) {
      before = gates_.size();
      const auto [first, last] = std::ranges::minmax(gates_);
      std::vector<bool> below = inside_;
      std::vector<bool> above = inside_;
      for (Signal s = first; s <= last; ++s)
        below[s] = below[s] || below[logic_.GateOf(s).a] || below[logic_.GateOf(s).b];
      for (Signal s = last; s >= first; --s) {
        if (!above[s] || !below[s]) continue;
        above[logic_.GateOf(s).a] = above[logic_.GateOf(s).b] = true;
        Include(s);
      }
      if (logic_.roles.empty()) return;
    }
  }

  // Whether flipping the gate, for its readers outside alone, changes each group always or never.
  bool IsLinearOutside(Signal gate) {
    size_t end = 0;
    const auto flip = [&](Signal signal, const Values& values) {
      flipped_[signal] = values;
      changed_.push_back(signal);
      for (const Signal reader : fanouts_.ReadersOf(signal)) {
        if (inside_[reader]) continue;
        due_[reader / 64] |= uint64_t{1} << (reader % 64);
        end = std::max<size_t>(end, reader / 64 + 1);
      }
    };
    Values opposite = good_[gate];
    for (size_t k = 0; k < opposite.size(); ++k) opposite[k] ^= tests_[k];
    flip(gate, opposite);
    for (size_t chunk = gate / 64; chunk < end; ++chunk) {
      while (due_[chunk] != 0) {
        const auto signal = static_cast<Signal>(64 * chunk + std::countr_zero(due_[chunk]));
        due_[chunk] &= due_[chunk] - 1;
        if (const Values values = Evaluate(signal, flipped_); values != good_[signal])
          flip(signal, values);
      }
    }
    sums_.clear();
    for (const Signal signal : changed_) {
      for (const int group : fanouts_.groups[signal]) {
        Values& sum = sums_[group];
        for (size_t k = 0; k < sum.size() && signal != gate; ++k)
          sum[k] ^= flipped_[signal][k] ^ good_[signal][k];
      }
      flipped_[signal] = good_[signal];
    }
    changed_.clear();
    bool linear = true;
    for (const auto& [group, sum] : sums_) {
      if (sum == Values()) continue;
      linear = linear && sum == tests_;
      seen_by_.emplace_back(gate, group);
    }
    return linear;
  }

  bool FitsAWalk() const {
    std::set<Signal> signals(gates_.begin(), gates_.end());
    std::set<int> groups;
    for (const Signal gate : gates_) {
      signals.insert({logic_.GateOf(gate).a, logic_.GateOf(gate).b});
      groups.insert(fanouts_.groups[gate].begin(), fanouts_.groups[gate].end());
    }
    for (const auto& [gate, group] : seen_by_) groups.insert(group);
    return std::ssize(signals) + tuning::kMostConditionInputs <= tuning::kMostWalkSignals &&
           groups.size() < kMaxWindowGroups;
  }

  const Circuit& logic_;
  const Fanouts& fanouts_;
  Random& random_;
  const bool checked_;
  std::vector<bool> inside_;
  std::vector<Signal> gates_;
  std::vector<std::pair<Signal, int>> seen_by_;

  Values tests_{};
  std::vector<Values> good_;
  std::vector<Values> flipped_;
  std::vector<uint64_t> due_;  // A bit for each gate that is yet to be evaluated.
  std::vector<Signal> changed_;
  std::map<int, Values> sums_;
};

}  // namespace

Fanouts::Fanouts(const GroupedCircuit& circuit)
    : first_reader(circuit.logic.signal_count() + 1), groups(circuit.logic.signal_count()) {
  const Circuit& logic = circuit.logic;
  for (const Gate& gate : logic.gates) {
    ++first_reader[gate.a];
    ++first_reader[gate.b];
  }
  std::partial_sum(first_reader.begin(), first_reader.end(), first_reader.begin());
  readers.resize(2 * logic.gates.size());
  for (Signal s = logic.signal_count() - 1; s >= logic.first_gate(); --s) {
    readers[--first_reader[logic.GateOf(s).a]] = s;
    readers[--first_reader[logic.GateOf(s).b]] = s;
  }
  for (int group = 0; group < std::ssize(circuit.groups); ++group) {
    for (const Signal check : circuit.groups[group].checks) groups[check].push_back(group);
  }
}

WindowGates ChooseWindow(const GroupedCircuit& circuit, const Fanouts& fanouts,
                         const WordRows& words, Signal centre, int size, Random& random) {
  WindowChooser chooser(circuit, fanouts, words, random);
  for (; size > 0; size /= 2) {
    if (chooser.Choose(centre, size)) return chooser.result();
  }
  return {};
}

}  // namespace tscgrid
