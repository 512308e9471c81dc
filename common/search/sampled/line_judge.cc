#include "common/search/sampled/line_judge.h"

#include <algorithm>
#include <utility>

#include "common/circuit/conversion.h"
#include "common/circuit/depth.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/mapping/unmapping.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/sampled/walk_limits.h"

namespace tscgrid {

LineJudge::LineJudge(const SampledSetup& setup, WordStore& words, std::stop_token stop)
    : setup_(setup), rules_(setup.prover.rules()), words_(words), stop_(std::move(stop)) {}

bool LineJudge::SeemsRight(const LineMigrant& migrant) {
  const Rows wanted = ValuesOf(setup_.seed, words_.rows(), setup_.seed.outputs);
  const Rows conditions = ValuesOf(setup_.conditions, words_.rows(), setup_.conditions.outputs);
  return SeemsRight(migrant.plan.circuit, migrant.plan.group_of, wanted, conditions) &&
         (!migrant.finished || SeemsRight(*migrant.finished, {}, wanted, conditions));
}

bool LineJudge::SeemsRight(const Circuit& circuit, const std::vector<int>& group_of,
                           const Rows& wanted, const Rows& conditions) {
  const WordRows& words = words_.rows();
  std::vector<Literal> literals = circuit.outputs;
  for (const Signal check : circuit.checks) literals.emplace_back(check);
  Rows found = ValuesOf(circuit, words, literals);
  const auto outputs = static_cast<int>(setup_.seed.outputs.size());
  uint64_t wrong = 0;
  for (int i = 0; i < words.chunks; ++i) {
    for (int j = 0; j < outputs; ++j) {
      wrong |= (found[j][i] ^ wanted[j][i]) & conditions[1 + j][i];
      if (!group_of.empty()) found[outputs + group_of[j]][i] ^= found[j][i];
    }
    for (int j = outputs; j < std::ssize(circuit.outputs); ++j) wrong |= found[j][i];
    if (!circuit.checks.empty())
      wrong |=
          (found[outputs][i] ^ found[outputs + 1][i] ^ Spread(circuit.parity)) & conditions[0][i];
  }
  return wrong == 0;
}

bool LineJudge::IsProvedRight(const Circuit& function) const {
  return words_.exhaustive() || rules_.locked ||
         setup_.prover.ComputesFunction(
             ToNetlist(TruePolarity(Tidy(function)), setup_.prover.specification()), stop_) ==
             Truth::kYes;
}

void LineJudge::Finish(Line& line, bool sound) {
  line.proved = false;
  line.finished =
      sound ? BuildChecker(line.checked, words_.rows(), setup_.cells, CheckerClock(rules_),
                           setup_.registers != nullptr && setup_.registers->tolerates_untested)
            : std::nullopt;
  if (line.finished && line.finished->total_gates() > setup_.most_gates()) line.finished.reset();
  Rank(line);
}

void LineJudge::Rank(Line& line) {
  if (!line.finished) {
    line.rank = tuning::kUnfinishedRank * (line.checked.total_gates() + setup_.most_gates());
    return;
  }
  line.score = setup_.model.ScoreOf(*line.finished);
  line.excess = std::max(line.score.depth - rules_.max_depth.value_or(INT32_MAX), 0);
  if (setup_.cells != nullptr && (rules_.AlarmLimit() || rules_.max_fanout)) {
    const Netlist netlist = setup_.Completed(NetlistOf(*line.finished).first);
    const CellFigures figures =
        MeasureCells(netlist, netlist.output_count() - 2, setup_.cells->library());
    line.excess += ExcessOf(figures);
    if (IsNearerToLimits(figures, nearest_, rules_)) nearest_ = figures;
  }
  line.rank = setup_.model.InGates(line.score.cost);
  if (line.excess > 0) {
    const double most = setup_.cells != nullptr ? tuning::kMostCellsPerGate * setup_.most_gates()
                                                : setup_.most_gates();
    line.rank += most + tuning::kRankPerLevel * setup_.seed.gate_count() * line.excess;
  }
}

double LineJudge::ExcessOf(const CellFigures& figures) const {
  const auto late = [&](std::optional<int> delay, std::optional<double> limit) {
    return limit ? std::max(delay.value() - tuning::kDelayMargin * *limit, 0.0) /
                       setup_.cells->xor_delay()
                 : 0;
  };
  return std::max(late(figures.delay, rules_.max_delay),
                  late(figures.alarm_delay, rules_.AlarmLimit())) +
         tuning::kExcessPerPin *
             std::max(figures.fanout - rules_.max_fanout.value_or(INT32_MAX), 0);
}

// Gates and cells keep their order, and the checker's gates come last.
std::pair<Netlist, std::vector<Signal>> LineJudge::NetlistOf(const Circuit& circuit) const {
  const Specification& specification = setup_.prover.specification();
  std::vector<Signal> origins;
  Netlist netlist = setup_.cells != nullptr ? ToNetlist(setup_.cells->Map(circuit, &origins),
                                                        specification, rules_.locked)
                                            : ToNetlist(circuit, specification);
  for (Signal s = circuit.first_gate(); setup_.cells == nullptr && s < circuit.signal_count();
       ++s) {
    if (!circuit.IsHidden(s)) origins.push_back(s);
  }
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<Signal> signals(is_gate.size(), circuit.signal_count());
  for (size_t net = 0, next = 0; net < is_gate.size() && next < origins.size(); ++net) {
    if (is_gate[net]) signals[net] = origins[next++];
  }
  return {std::move(netlist), std::move(signals)};
}

LineJudge::Outcome LineJudge::Prove(Line& line) {
  const std::pair written = NetlistOf(line.finished.value());
  const Netlist& netlist = written.first;
  const std::vector<Signal>& signals = written.second;
  // What is proved on a small budget is quick to prove again. But no other checker would make the
  // outputs easier to compare with the specification's.
  absl::StatusOr<Verdict> verdict =
      setup_.Prove(netlist, {.stop = stop_, .most_conflicts = tuning::kIslandProofConflicts});
  if (verdict.ok() && !verdict->refuted() && !verdict->unknown.outputs.empty())
    verdict = setup_.Prove(netlist, {.stop = stop_});
  if (!verdict.ok()) return {};
  line.proved = verdict->tsc();
  if (line.proved || !verdict->wrong_outputs.empty() || verdict->false_alarms > 0) return {};
  const auto is_own = [&](Net net) { return signals[net] < line.checked.logic.signal_count(); };
  if (verdict->silent_error) {
    words_.Learn(verdict->silent_error->word);
    const Net weak = verdict->silent_error->fault.gate;
    return {.weak_gate = is_own(weak) ? std::optional(signals[weak]) : std::nullopt};
  }
  Outcome outcome{.unsettled = !verdict->refuted()};
  const auto& open = verdict->unknown;
  if (setup_.cells != nullptr && setup_.cells->patterns().splits_xors()) {
    outcome.repaired = WithWholeXors(line, signals, verdict->untested);
    if (outcome.repaired) return outcome;
  }
  if (rules_.locked) return outcome;
  if (!verdict->untested.empty()) {
    const Fault& fault = verdict->untested[0];
    outcome.repaired = setup_.cells != nullptr ? SimplifiedCell(line, netlist, fault)
                                               : Simplified(line, signals[fault.gate], fault);
  } else if (!open.false_alarm && open.outputs.empty() && open.faults.empty() &&
             !open.gates.empty() && std::ranges::all_of(open.gates, is_own)) {
    std::vector<Signal> gates;
    gates.reserve(open.gates.size());
    for (const Net net : open.gates) {
      if (std::ranges::count(gates, signals[net]) == 0) gates.push_back(signals[net]);
    }
    outcome.repaired = Guarded(line, gates);
  }
  return outcome;
}

// An XOR of one cell is tested by any three pairs of values. Nothing if no fault is in one of two.
std::optional<Line> LineJudge::WithWholeXors(Line line, const std::vector<Signal>& signals,
                                             const std::vector<Fault>& untested) {
  Circuit& circuit = line.finished.value();
  bool has_changed = false;
  for (const Fault& fault : untested) {
    const Signal signal = signals[fault.gate];
    if (signal < circuit.first_free_gate() || signal >= circuit.signal_count()) continue;
    Gate& gate = circuit.gates[signal - circuit.first_gate()];
    if (!gate.has_two_inputs() || !IsLinear(gate.function) || gate.binding.size > 1) continue;
    gate.binding.size = 2;
    has_changed = true;
  }
  if (!has_changed) return std::nullopt;
  Rank(line);
  return line;
}

// Each gate is checked against a twin in a new group, so that its flip is plainly an alarm.
Line LineJudge::Guarded(Line line, const std::vector<Signal>& gates) {
  Circuit& logic = line.checked.logic;
  ParityGroup& group = line.checked.groups.emplace_back();
  for (const Signal gate : gates)
    group.checks.insert(group.checks.end(), {gate, logic.Add(Gate(logic.GateOf(gate))).signal()});
  line.checked = Compact(line.checked);
  Finish(line, true);
  return line;
}

// A fault that is secure and never raises the alarm changes nothing, so it can be built in.
Line LineJudge::Simplified(Line line, Signal gate, const Fault& untestable) {
  Circuit circuit = line.finished.value();
  if (gate < circuit.first_gate() || gate >= circuit.signal_count()) return {};
  Gate& own = circuit.gates[gate - circuit.first_gate()];
  const Literal stuck(kZero, untestable.stuck_at);
  own = untestable.pin && own.has_two_inputs()
            ? Gate::Of(own.function, untestable.pin == 0 ? stuck : Literal(own.a),
                       untestable.pin == 0 ? Literal(own.b) : stuck)
            : Gate::Of(untestable.pin ? own.function : kBuffer, stuck, stuck);
  line.checked = RecoverGroups(std::move(circuit));
  Finish(line, true);
  return line;
}

Line LineJudge::SimplifiedCell(Line line, Netlist netlist, const Fault& untestable) {
  const Cover stuck = untestable.stuck_at ? Cover{{""}} : Cover();
  const int inputs = netlist.input_count();
  // The constant comes first, and moves every node up by one.
  netlist.nodes.insert(netlist.nodes.begin(), {"stuck", {}, stuck});
  for (Node& node : netlist.nodes) {
    for (Net& fanin : node.fanins) fanin += fanin >= inputs ? 1 : 0;
  }
  for (Net& output : netlist.outputs) output += output >= inputs ? 1 : 0;
  Node& node = netlist.nodes[untestable.gate + 1 - inputs];
  untestable.pin ? void(node.fanins[*untestable.pin] = inputs)
                 : void(node = {node.name, {}, stuck});
  const absl::StatusOr<Circuit> circuit =
      Unmap(ToMappedCircuit(netlist, setup_.cells->library()).value(), *setup_.cells, setup_.seed);
  if (!circuit.ok()) return {};
  line.checked = RecoverGroups(*circuit);
  Finish(line, true);
  return line;
}

}  // namespace tscgrid
