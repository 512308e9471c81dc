#include "common/search/sampled/line_judge.h"

#include <algorithm>
#include <utility>

#include "common/circuit/conversion.h"
#include "common/circuit/depth.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"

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
  line.finished = sound ? BuildChecker(line.checked, words_.rows()) : std::nullopt;
  if (line.finished && line.finished->total_gates() > setup_.most_gates()) line.finished.reset();
  Rank(line);
}

void LineJudge::Rank(Line& line) const {
  if (!line.finished) {
    line.rank = tuning::kUnfinishedRank * (line.checked.total_gates() + setup_.most_gates());
    return;
  }
  line.rank = setup_.model.InGates(setup_.model.Of(*line.finished));
  if (const int excess = rules_.max_depth ? Depth(*line.finished) - *rules_.max_depth : 0;
      excess > 0)
    line.rank += setup_.most_gates() + tuning::kRankPerLevel * setup_.seed.gate_count() * excess;
}

LineJudge::Outcome LineJudge::Prove(Line& line) {
  const Circuit& circuit = line.finished.value();
  const Netlist netlist = ToNetlist(circuit, setup_.prover.specification());
  // What is proved on a small budget is quick to prove again. But no other checker would make the
  // outputs easier to compare with the specification's.
  absl::StatusOr<Verdict> verdict = setup_.prover.Prove(
      netlist, {.stop = stop_, .most_conflicts = tuning::kIslandProofConflicts});
  if (verdict.ok() && !verdict->refuted() && !verdict->unknown.outputs.empty())
    verdict = setup_.prover.Prove(netlist, {.stop = stop_});
  if (!verdict.ok()) return {};
  line.proved = verdict->tsc();
  if (line.proved || !verdict->wrong_outputs.empty() || verdict->false_alarms > 0) return {};
  // Gates keep their order, and the checker's come last.
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<Signal> signals(is_gate.size());
  Signal gate = circuit.first_gate() - 1;
  for (size_t net = 0; net < is_gate.size(); ++net) {
    while (is_gate[net] && circuit.IsHidden(++gate)) {
    }
    signals[net] = gate;
  }
  const auto is_own = [&](Net net) { return signals[net] < line.checked.logic.signal_count(); };
  if (verdict->silent_error) {
    words_.Learn(verdict->silent_error->word);
    const Net weak = verdict->silent_error->fault.gate;
    return {.weak_gate = is_own(weak) ? std::optional(signals[weak]) : std::nullopt};
  }
  Outcome outcome{.unsettled = !verdict->refuted()};
  const auto& open = verdict->unknown;
  if (rules_.locked) return outcome;
  if (!verdict->untested.empty()) {
    outcome.repaired = Simplified(line, signals[verdict->untested[0].gate], verdict->untested[0]);
  } else if (!open.false_alarm && open.outputs.empty() && open.faults.empty() &&
             !open.gates.empty() && std::ranges::all_of(open.gates, is_own)) {
    std::vector<Signal> gates;
    gates.reserve(open.gates.size());
    for (const Net net : open.gates) gates.push_back(signals[net]);
    outcome.repaired = Guarded(line, gates);
  }
  return outcome;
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

}  // namespace tscgrid
