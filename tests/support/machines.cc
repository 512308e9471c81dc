#include "tests/support/machines.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/circuit/clocking.h"
#include "tests/support/circuits.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

struct PlainCycle {
  InputWord outputs;
  InputWord next;
};

PlainCycle RunCycle(const Netlist& netlist, const InputWord& ports, const InputWord& state,
                    const std::optional<Fault>& fault = std::nullopt) {
  InputWord values = ports + state;
  const auto stuck = [&](Net net, std::optional<size_t> pin, char value) {
    return fault && fault->gate == net && fault->pin == pin ? "01"[fault->stuck_at ? 1 : 0] : value;
  };
  const auto held = [&](const FlipFlop& flip_flop, char value) {
    const auto reset = AsynchronousResetOf(netlist, flip_flop);
    if (!reset || (ports[reset->input] == '1') != reset->level) return value;
    return flip_flop.reset.value().value ? '1' : '0';
  };
  for (int k = 0; k < netlist.flip_flop_count(); ++k) {
    values[netlist.StateOf(k)] =
        stuck(netlist.StateOf(k), std::nullopt, held(netlist.flip_flops[k], state[k]));
  }
  for (const Node& node : netlist.nodes) {
    const auto net = static_cast<Net>(values.size());
    const bool is_covered = std::ranges::any_of(node.cover.cubes, [&](const std::string& cube) {
      for (size_t pin = 0; pin < cube.size(); ++pin) {
        if (cube[pin] != '-' && cube[pin] != stuck(net, pin, values[node.fanins[pin]]))
          return false;
      }
      return true;
    });
    values += stuck(net, std::nullopt, is_covered == node.cover.value ? '1' : '0');
  }
  PlainCycle cycle;
  for (const Net net : netlist.outputs) cycle.outputs += values[net];
  for (int k = 0; k < netlist.flip_flop_count(); ++k) {
    const FlipFlop& flip_flop = netlist.flip_flops[k];
    cycle.next += held(flip_flop, stuck(netlist.StateOf(k), 0, values[flip_flop.data]));
  }
  return cycle;
}

InputWord InitialStateOf(const Netlist& netlist) {
  InputWord state;
  for (const FlipFlop& each : netlist.flip_flops) state += each.initial.value_or(false) ? '1' : '0';
  return state;
}

std::vector<InputWord> EveryWordOf(int bits) {
  std::vector<InputWord> words;
  for (Word word = 0; word < Word{1} << bits; ++word) words.push_back(FormatWord(word, bits));
  return words;
}

// The specification's, and the result's.
using StatePairs = std::set<std::pair<InputWord, InputWord>>;

struct PlainRuns {
  StatePairs reached;  // With no alarm on the way.
  bool has_alarm = false;
  bool has_silent_error = false;
};

PlainRuns FollowPairs(const Netlist& wanted, const Netlist& made, const StatePairs& starts,
                      const std::optional<Fault>& fault = std::nullopt) {
  PlainRuns runs{starts};
  const std::vector<InputWord> words = EveryWordOf(wanted.port_count());
  for (std::vector open(starts.begin(), starts.end()); !open.empty();) {
    const auto pair = open.back();
    open.pop_back();
    for (const InputWord& word : words) {
      if (word[0] == '1') continue;
      const PlainCycle right = RunCycle(wanted, word, pair.first);
      const PlainCycle own = RunCycle(made, word, pair.second, fault);
      if (own.outputs.back() == own.outputs.end()[-2]) {
        runs.has_alarm = true;
      } else if (!own.outputs.starts_with(right.outputs)) {
        runs.has_silent_error = true;
      } else if (runs.reached.emplace(right.next, own.next).second) {
        open.emplace_back(right.next, own.next);
      }
    }
  }
  return runs;
}

StatePairs StartsOf(const Netlist& wanted, const Netlist& made) {
  if (wanted.inputs[1] != "rst") return {{InitialStateOf(wanted), InitialStateOf(made)}};
  StatePairs starts;
  for (const InputWord& rest : EveryWordOf(wanted.port_count() - 2)) {
    for (const InputWord& state : EveryWordOf(made.flip_flop_count())) {
      starts.emplace(RunCycle(wanted, "01" + rest, InitialStateOf(wanted)).next,
                     RunCycle(made, "01" + rest, state).next);
    }
  }
  return starts;
}

}  // namespace

std::string DrawMachine() {
  const int kind = Draw(0, 2), bits = Draw(1, 4);
  std::vector<std::string> nets;
  for (int i = Draw(1, 2); i > 0; --i) nets.push_back(absl::StrCat("x", i));
  std::string text =
      absl::StrCat(".inputs clk ", kind > 0 ? "rst " : "", absl::StrJoin(nets, " "), "\n");
  for (int k = 0; k < bits; ++k) nets.push_back(absl::StrCat("q", k));
  const auto add_gate = [&](const std::string& name) {
    const std::vector<std::string> covers = {"11 1", "00 0", "10 1", "11 0", "01 1\n10 1"};
    const int count = static_cast<int>(nets.size());
    const int a = Draw(0, count - 1), b = (a + Draw(1, count - 1)) % count;
    absl::StrAppend(&text, ".names ", nets[a], " ", nets[b], " ", name, "\n", covers[Draw(0, 4)],
                    "\n");
    nets.push_back(name);
  };
  for (int i = Draw(0, 4); i > 0; --i) add_gate(absl::StrCat("g", i));
  for (int k = 0; k < bits; ++k) {
    const std::string data = absl::StrCat("d", k);
    add_gate(data);
    const int value = Draw(0, 1);
    if (kind == 0) absl::StrAppend(&text, ".latch ", data, " q", k, " re clk ", value, "\n");
    if (kind == 0) continue;
    absl::StrAppend(&text, ".subckt $_", kind == 1 ? "DFF" : "SDFF", "_PP", value,
                    "_ C=clk R=rst D=", data, " Q=q", k, "\n");
  }
  if (kind == 2) text += ".tscgrid_reset rst 1\n";
  for (int j = Draw(1, 3); j > 0; --j) {
    absl::StrAppend(&text, ".outputs y", j, "\n");
    add_gate(absl::StrCat("y", j));
  }
  return text;
}

void DamageMachine(Netlist& netlist) {
  const int kind = netlist.is_clocked() ? Draw(0, 7) : 7;
  if (kind > 2) return Damage(netlist);
  FlipFlop& flip_flop = netlist.flip_flops[Draw(0, netlist.flip_flop_count() - 1)];
  if (kind == 0) flip_flop.data = Draw(netlist.port_count(), netlist.net_count() - 1);
  if (kind == 1) flip_flop.initial = !flip_flop.initial.value_or(false);
  if (kind == 2) flip_flop.reset.reset();
}

PlainVerdict ExplorePlainly(const Specification& specification, const Netlist& result) {
  const Netlist& wanted = specification.function;
  const StatePairs starts = StartsOf(wanted, result);
  const PlainRuns good = FollowPairs(wanted, result, starts);
  if (good.has_alarm || good.has_silent_error) return {};
  for (int k = 0; k < result.flip_flop_count(); ++k) {
    StatePairs upset;
    for (auto [right, own] : good.reached) {
      own[k] ^= 1;
      upset.emplace(right, own);
    }
    if (FollowPairs(wanted, result, upset).has_silent_error) return {};
  }
  PlainVerdict verdict{true};
  for (const Fault& fault : AllFaults(result)) {
    const PlainRuns runs = FollowPairs(wanted, result, good.reached, fault);
    if (runs.has_silent_error) return {};
    if (!runs.has_alarm) verdict.untested.push_back(fault);
  }
  return verdict;
}

std::vector<InputWord> Simulate(const Netlist& netlist, const std::vector<InputWord>& words) {
  std::vector<InputWord> outputs;
  InputWord state = InitialStateOf(netlist);
  for (InputWord word : words) {
    const PlainCycle cycle = RunCycle(netlist, word.insert(ClockOf(netlist).input, "0"), state);
    outputs.push_back(cycle.outputs);
    state = cycle.next;
  }
  return outputs;
}

}  // namespace tscgrid
