#include "common/search/sampled/cutout.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/circuit/depth.h"
#include "common/search/options/tuning.h"
#include "common/search/rewiring/timing.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/walk_limits.h"
#include "common/search/seed/gate_builder.h"

namespace tscgrid {
namespace {

void SortAndMerge(std::vector<int>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace

Cutout::Cutout(const GroupedCircuit& whole, const Fanouts& fanouts, WindowGates chosen,
               const Circuit& conditions)
    : whole_(whole), gates_(std::move(chosen.gates)), local_(whole.logic.signal_count()) {
  const Circuit& logic = whole.logic;
  const auto is_inside = [&](Signal signal) { return std::ranges::binary_search(gates_, signal); };
  for (const Signal gate : gates_) {
    for (const Signal input : {logic.GateOf(gate).a, logic.GateOf(gate).b}) {
      if (input != kZero && !is_inside(input)) inputs_.push_back(input);
    }
    if (!std::ranges::all_of(fanouts.ReadersOf(gate), is_inside)) shared_.push_back(gate);
    groups_.insert(groups_.end(), fanouts.groups[gate].begin(), fanouts.groups[gate].end());
  }
  for (int port = 0; port < std::ssize(logic.outputs); ++port) {
    if (is_inside(logic.outputs[port].signal())) ports_.push_back(port);
  }
  for (const auto& [gate, group] : chosen.seen_by) groups_.push_back(group);
  if (groups_.empty() && !whole.groups.empty()) groups_.push_back(0);
  SortAndMerge(groups_);
  CopyConditions(conditions, ports_);

  Circuit& local = circuit_.logic;
  local.inputs = static_cast<int>(inputs_.size());
  for (int i = 0; i < local.inputs; ++i) local_[inputs_[i]] = kFirstInput + i;
  for (const Signal signal : gates_) {
    const Gate& gate = logic.GateOf(signal);
    local_[signal] = local.Add(gate.Rewired(local_[gate.a], local_[gate.b])).signal();
    if (signal >= logic.first_free_gate()) continue;
    ++local.locked;
    local.roles.push_back(logic.RoleOf(signal));
  }
  for (const int port : ports_)
    local.outputs.emplace_back(local_[logic.outputs[port].signal()],
                               logic.outputs[port].inverted());
  for (const Signal gate : shared_) local.outputs.emplace_back(local_[gate]);
  output_groups_.resize(local.outputs.size());
  for (const auto& [gate, group] : chosen.seen_by) {
    output_groups_[ports_.size() + (std::ranges::lower_bound(shared_, gate) - shared_.begin())] |=
        uint64_t{1} << (std::ranges::lower_bound(groups_, group) - groups_.begin());
  }
  for (const int group : groups_) {
    ParityGroup& own =
        circuit_.groups.emplace_back(ParityGroup{.parity = whole.groups[group].parity});
    for (const Signal check : whole.groups[group].checks) {
      if (local_[check] != kZero) own.checks.push_back(local_[check]);
    }
    if (own.checks.size() < whole.groups[group].checks.size())
      open_groups_ |= uint64_t{1} << (circuit_.groups.size() - 1);
  }
}

// The inputs that the conditions read become the window's too. If they are too many, or some
// outputs predict others, it goes without conditions, which only asks more of it.
void Cutout::CopyConditions(const Circuit& conditions, const std::vector<int>& ports) {
  Circuit needed = conditions;
  needed.outputs.resize(1);
  if (whole_.logic.outputs.size() < conditions.outputs.size()) {
    for (const int port : ports) needed.outputs.push_back(conditions.outputs[1 + port]);
  }
  needed = Compact({std::move(needed)}).logic;
  std::vector<Signal> read;
  for (const Gate& gate : needed.gates) read.insert(read.end(), {gate.a, gate.b});
  for (const Literal output : needed.outputs) read.push_back(output.signal());
  std::erase_if(read, [&](Signal s) { return s == kZero || s >= needed.first_gate(); });
  SortAndMerge(read);
  if (read.size() > tuning::kMostConditionInputs) {
    needed = NoConditions(needed.inputs, 0);
    read.clear();
  }
  inputs_.insert(inputs_.end(), read.begin(), read.end());
  SortAndMerge(inputs_);
  std::vector<Literal> places(needed.inputs, kFalse);
  for (size_t i = 0; i < inputs_.size() && inputs_[i] < needed.first_gate(); ++i)
    places[inputs_[i] - kFirstInput] = Literal(kFirstInput + static_cast<int>(i));
  GateBuilder builder(static_cast<int>(inputs_.size()), INT32_MAX);
  std::vector<Literal> outputs = builder.Append(needed, places);
  outputs.resize(1 + ports.size() + shared_.size(), kTrue);
  conditions_ = std::move(builder).Finish(std::move(outputs));
}

// A check outside may come later only by as much as the checker has to spare.
WindowTiming Cutout::TimingWithin(int limit) const {
  const Circuit& logic = whole_.logic;
  const std::vector<int> levels = Levels(logic);
  WindowTiming timing{.limit = limit, .outside_weights = std::vector<double>(kMaxWindowGroups)};
  std::vector<double> weights;
  for (int group = 0; group < std::ssize(whole_.groups); ++group) {
    double outside = 0;
    weights.push_back(0);
    for (const Signal check : whole_.groups[group].checks) {
      weights.back() += std::ldexp(1.0, levels[check]);
      if (local_[check] == kZero) outside += std::ldexp(1.0, levels[check]);
    }
    const auto own = std::ranges::find(groups_, group);
    own != groups_.end() ? void(timing.outside_weights[own - groups_.begin()] = outside)
                         : timing.outside_weights.push_back(weights.back());
  }
  const int spare = std::max(limit - static_cast<int>(std::ceil(RailLevel(weights, true))), 0);
  std::vector<int> required(logic.signal_count(), limit);
  for (const ParityGroup& group : whole_.groups) {
    for (const Signal check : group.checks) {
      if (!IsInside(check)) required[check] = std::min(levels[check] + spare, limit);
    }
  }
  for (Signal s = logic.signal_count() - 1; s >= logic.first_gate(); --s) {
    if (IsInside(s)) continue;
    for (const Signal input : {logic.GateOf(s).a, logic.GateOf(s).b})
      required[input] = std::min(required[input], required[s] - (logic.IsHidden(s) ? 0 : 1));
  }
  for (const Signal input : inputs_) timing.arrival.push_back(levels[input]);
  timing.required.assign(ports_.size(), limit);
  for (const Signal gate : shared_) timing.required.push_back(required[gate]);
  return timing;
}

Window Cutout::Open(WordStore& words, std::optional<int> max_depth, Random& random) const {
  const WordRows outer =
      whole_.groups.empty()
          ? words.rows()
          : words.ManyRows(tuning::kWindowAuditDivisor * whole_.logic.gate_count(), random);
  WordRows real(0, outer.chunks);
  const std::vector<Literal> inputs(inputs_.begin(), inputs_.end());
  real.values = ValuesOf(whole_.logic, outer, inputs);
  real.tests = outer.tests;
  const bool is_free = !words.exhaustive() || !whole_.groups.empty();
  const int tiles = is_free ? tuning::kSpareTiles + tuning::kFreeTiles : 0;
  return {.circuit = circuit_,
          .open_groups = open_groups_,
          .output_groups = output_groups_,
          .conditions = conditions_,
          .words = WithRandomWords(real, circuit_.logic.inputs, tiles, false, random),
          .spare_words = is_free ? tuning::kSpareTiles * 64 * WordRows::kChunksPerTile : 0,
          .scarce_tests = (conditions_.outputs[0] != kTrue && words.registers() == nullptr) ||
                          whole_.logic.locked > 0,
          .timing = max_depth ? std::optional(TimingWithin(*max_depth)) : std::nullopt};
}

CellLimits Cutout::LimitsWithin(const CellLimits& limits, const CellMapper& mapper) const {
  std::vector<Signal> outputs;
  for (const int port : ports_) outputs.push_back(whole_.logic.outputs[port].signal());
  outputs.insert(outputs.end(), shared_.begin(), shared_.end());
  return WindowLimits(whole_, limits, mapper, inputs_, outputs);
}

// What the window feeds goes after it, and the rest before.
GroupedCircuit Cutout::Splice(const GroupedCircuit& window) const {
  const Circuit& old = whole_.logic;
  GroupedCircuit result{old};
  Circuit& logic = result.logic;
  logic.gates.resize(old.locked);
  std::vector<Literal> moved;
  moved.reserve(old.signal_count());
  for (Signal s = 0; s < old.signal_count(); ++s) moved.emplace_back(s);
  std::vector<bool> comes_after(old.signal_count());
  const auto copy = [&](const Gate& gate, const std::vector<Literal>& places) {
    return logic.Add(gate.Rewired(places[gate.a], places[gate.b]));
  };
  for (Signal s = old.first_gate(); s < old.signal_count(); ++s) {
    comes_after[s] = IsInside(s) || comes_after[old.GateOf(s).a] || comes_after[old.GateOf(s).b];
    if (!comes_after[s] && s >= old.first_free_gate()) moved[s] = copy(old.GateOf(s), moved);
  }
  std::vector<Literal> places = {kFalse};
  for (const Signal input : inputs_) places.push_back(moved[input]);
  for (int i = 0; i < window.logic.gate_count(); ++i)
    places.push_back(i < window.logic.locked ? Literal(gates_[i])
                                             : copy(window.logic.gates[i], places));
  const auto output = [&](size_t j) {
    return places[window.logic.outputs[j].signal()] ^ window.logic.outputs[j].inverted();
  };
  for (size_t k = 0; k < shared_.size(); ++k) moved[shared_[k]] = output(ports_.size() + k);
  for (Signal s = old.first_free_gate(); s < old.signal_count(); ++s) {
    if (comes_after[s] && !IsInside(s)) moved[s] = copy(old.GateOf(s), moved);
  }
  for (Literal& port : logic.outputs) port = moved[port.signal()] ^ port.inverted();
  for (size_t j = 0; j < ports_.size(); ++j) logic.outputs[ports_[j]] = output(j);

  const auto check = [](ParityGroup& group, Literal literal) {
    group.checks.push_back(literal.signal());
    group.parity ^= literal.inverted();
  };
  for (int index = 0; index < std::ssize(whole_.groups); ++index) {
    const bool is_shared = std::ranges::binary_search(groups_, index);
    ParityGroup& group = result.groups.emplace_back(
        ParityGroup{.parity = !is_shared && whole_.groups[index].parity});
    for (const Signal signal : whole_.groups[index].checks) {
      if (!is_shared || local_[signal] == kZero) check(group, moved[signal]);
    }
  }
  for (size_t k = 0; k < window.groups.size(); ++k) {
    ParityGroup& group =
        k < groups_.size() ? result.groups[groups_[k]] : result.groups.emplace_back();
    group.parity ^= window.groups[k].parity;
    for (const Signal signal : window.groups[k].checks) check(group, places[signal]);
  }
  return Compact(result);
}

WindowTiming WholeTiming(const Circuit& circuit, int limit) {
  return {limit, std::vector<int>(circuit.inputs), std::vector<int>(circuit.outputs.size(), limit),
          std::vector<double>(kMaxWindowGroups)};
}

}  // namespace tscgrid
