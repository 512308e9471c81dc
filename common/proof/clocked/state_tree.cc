#include "common/proof/clocked/state_tree.h"

#include <algorithm>
#include <array>
#include <utility>

namespace tscgrid::clocked {
namespace {

// For each value of a bit, how many states have it and the latest of them.
using Sightings = std::array<std::pair<int, int>, 2>;

int StateWithRareValue(const std::vector<Sightings>& sightings, Random& random) {
  constexpr int kDraws = 6;
  std::pair rarest(INT32_MAX, 0);
  for (int draw = random.Below(kDraws); draw >= 0; --draw) {
    for (const std::pair<int, int>& value : random.Pick(sightings)) {
      if (value.first > 0) rarest = std::min(rarest, value);
    }
  }
  return rarest.second;
}

}  // namespace

StateTree::StateTree(Machine& machine, const Startup& startup) {
  constexpr int kRounds = 32, kCycles = 16;
  constexpr int kMostBytes = 16 << 20;
  const int bits = machine.logic().bits;
  Add(machine.FirstState(startup), -1, "");
  Random random(0);
  std::vector<Sightings> sightings(bits);
  for (int round = 0, noted = 0;
       round < kRounds && size() < kMostBytes / (bits + machine.logic().inputs); ++round) {
    for (; noted < size(); ++noted) {
      for (int bit = 0; bit < bits; ++bit) {
        std::pair<int, int>& value = sightings[bit][entries_[noted].state[bit] - '0'];
        value = {value.first + 1, noted};
      }
    }
    std::array<int, kLanes> places{};
    Lanes state(bits);
    for (int lane = 0; lane < kLanes; ++lane) {
      places[lane] =
          random.Chance(0.3) ? random.Below(size()) : StateWithRareValue(sightings, random);
      SetLane(entries_[places[lane]].state, lane, state);
    }
    Stimulus stimulus(startup, random);
    for (int cycle = 0; cycle < kCycles; ++cycle) {
      const Lanes& inputs = stimulus.Next();
      machine.Run(inputs, state);
      state = machine.next();
      for (int lane = 0; lane < kLanes; ++lane)
        places[lane] = Add(WordIn(state, lane), places[lane], WordIn(inputs, lane));
    }
  }
}

int StateTree::Add(State state, int parent, const InputWord& word) {
  const auto [entry, is_new] = places_.emplace(state, size());
  if (is_new) entries_.push_back({std::move(state), parent, word});
  return entry->second;
}

std::optional<int> StateTree::Find(const State& state) const {
  const auto found = places_.find(state);
  return found == places_.end() ? std::nullopt : std::optional(found->second);
}

void StateTree::AddWaysBack(Machine& machine, const Startup& startup) {
  constexpr int kBatches = 8;
  Random random(3);
  for (int batch = 0, known = size(); batch < kBatches && size() < known + kLanes; ++batch) {
    Stimulus stimulus(startup, random);
    const Lanes& inputs = stimulus.Next();
    Lanes state(machine.logic().bits);
    for (int lane = 0; lane < kLanes; ++lane)
      SetLane(entries_[batch * lane % known].state, lane, state);
    machine.Run(inputs, state);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (WordIn(machine.next(), lane) == entries_[0].state)
        entries_.push_back({entries_[0].state, batch * lane % known, WordIn(inputs, lane)});
    }
  }
}

Sequence StateTree::SequenceTo(int place, const InputWord& last, const Startup& startup) const {
  Sequence sequence;
  sequence.Append(last);
  for (; place > 0; place = entries_[place].parent) sequence.Append(entries_[place].word);
  if (startup.has_reset()) sequence.Append(startup.reset_word);
  std::ranges::reverse(sequence.steps);
  return sequence;
}

}  // namespace tscgrid::clocked
