#include "common/search/clocked/state_table.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/circuit/clocking.h"
#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

bool HasOneReset(const Specification& specification, const clocked::ClockedProver& prover) {
  const Netlist& function = specification.function;
  const auto has_first_reset = [&](const FlipFlop& each) {
    return AsynchronousResetOf(function, each) ==
           AsynchronousResetOf(function, function.flip_flops[0]);
  };
  return std::ranges::all_of(function.flip_flops, has_first_reset) &&
         (!prover.startup().has_reset() ||
          std::ranges::max(clocked::NextState(prover.logic(), prover.startup().resets).next) <=
              sat::kAlways);
}

// Moore's method: states are told apart by their outputs, and then by where they lead.
StateTable Minimised(const StateTable& table) {
  const auto number = [&](const auto& key_of) {
    std::map<decltype(key_of(0)), int> numbers;
    std::vector<int> classes(table.size());
    for (int state = 0; state < table.size(); ++state)
      classes[state] = numbers.emplace(key_of(state), numbers.size()).first->second;
    return classes;
  };
  std::vector<int> classes = number([&](int state) { return table.outputs[state]; });
  const auto successors = [&](int state) {
    std::vector<int> next = table.next[state];
    for (int& each : next) each = classes[each];
    return next;
  };
  for (std::vector<int> before; before != classes;)
    before = std::exchange(
        classes, number([&](int state) { return std::pair(classes[state], successors(state)); }));
  StateTable small{.initial = classes[table.initial]};
  for (int state = 0; state < table.size(); ++state) {
    if (classes[state] == small.size()) {
      small.members.emplace_back();
      small.next.push_back(successors(state));
      small.outputs.push_back(table.outputs[state]);
    }
    small.members[classes[state]].push_back(table.members[state][0]);
  }
  return small;
}

}  // namespace

std::optional<StateTable> StateTable::Of(const Specification& specification,
                                         const clocked::ClockedProver& prover) {
  const clocked::TransitionLogic& logic = prover.logic();
  if (logic.inputs > tuning::kMostRecodedInputs || logic.bits > tuning::kMostRecodedStates ||
      !HasOneReset(specification, prover))
    return std::nullopt;
  clocked::Machine machine(logic);
  StateTable table;
  std::map<clocked::State, int> places;
  const auto place_of = [&](const clocked::State& state) {
    const auto [entry, is_new] = places.emplace(state, table.size());
    if (is_new) table.members.push_back({state});
    return entry->second;
  };
  place_of(machine.FirstState(prover.startup()));
  if (prover.startup().from_initial_values) table.initial = place_of(logic.initial);
  for (int state = 0; state < table.size(); ++state) {
    if (table.size() > tuning::kMostRecodedStates) return std::nullopt;
    table.next.emplace_back();
    table.outputs.emplace_back();
    for (Word word = 0; word < Word{1} << logic.inputs; ++word) {
      table.next[state].push_back(
          place_of(machine.Step(FormatWord(word, logic.inputs), table.members[state][0])));
      table.outputs[state].push_back(clocked::WordIn(machine.outputs(), 0));
    }
  }
  return Minimised(table);
}

}  // namespace tscgrid
