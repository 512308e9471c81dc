// States that a specification is known to reach, each with the inputs that lead there.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/proof/clocked/machine.h"

namespace tscgrid::clocked {

class StateTree {
 public:
  struct Entry {
    State state;
    int parent = -1;  // It comes earlier. Only the first state has none.
    InputWord word;   // Simulation has shown that it leads here from there.
  };

  // By random runs, which start more often from states that have a rare value.
  StateTree(Machine& machine, const Startup& startup);

  int size() const { return static_cast<int>(entries_.size()); }
  const Entry& operator[](int place) const { return entries_[place]; }
  std::optional<int> Find(const State& state) const;

  // Returns the place of the state that the word leads to.
  int Extend(Machine& machine, int parent, const InputWord& word) {
    return Add(machine.Step(word, entries_[parent].state), parent, word);
  }

  // Adds a few more entries for the first state, as one that cycles lead back to.
  void AddWaysBack(Machine& machine, const Startup& startup);

  // From power-up to that state, and then one more word.
  Sequence SequenceTo(int place, const InputWord& last, const Startup& startup) const;

 private:
  int Add(State state, int parent, const InputWord& word);

  std::vector<Entry> entries_;
  absl::flat_hash_map<State, int> places_;
};

}  // namespace tscgrid::clocked
