#include "common/search/sampled/plan.h"

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

#include "common/circuit/limits.h"
#include "common/search/checker/redundant_copies.h"
#include "common/search/mapping/polarity.h"
#include "common/search/options/tuning.h"
#include "common/search/rewiring/redundancy.h"
#include "common/search/seed/decomposition.h"

namespace tscgrid {
namespace {

// A check bit that is made of other outputs needs no copy, as its own gates can spoil only its
// flip-flop. A copy would also be hard to prove. They are the last `count` outputs.
void SpareCheckBits(int count, GroupedCircuit& both) {
  const Circuit& logic = both.logic;
  std::vector<bool> is_compared(logic.signal_count());
  for (const Literal output : std::span(logic.outputs).first(logic.outputs.size() - count))
    is_compared[output.signal()] = true;
  std::vector<bool> is_shared = is_compared;
  for (Signal s = logic.signal_count() - 1; s >= logic.first_gate(); --s) {
    if (is_shared[s]) is_shared[logic.GateOf(s).a] = is_shared[logic.GateOf(s).b] = true;
  }
  std::vector<bool> is_safe(logic.signal_count(), true);
  for (Signal s = logic.first_gate(); s < logic.signal_count(); ++s)
    is_safe[s] =
        is_shared[s] ? is_compared[s] : is_safe[logic.GateOf(s).a] && is_safe[logic.GateOf(s).b];
  for (const Literal output : std::span(logic.outputs).last(count)) {
    const Signal own = output.signal();
    if (own < logic.first_gate() || is_shared[own] || !is_safe[own]) continue;
    std::erase_if(both.groups, [&](const ParityGroup& group) {
      return std::ranges::count(group.checks, own) > 0;
    });
  }
}

}  // namespace

Circuit Plan::Function() const {
  Circuit function = circuit;
  if (!group_of.empty()) function.outputs.resize(group_of.size());
  return Compact({std::move(function)}).logic;
}

double Plan::PriceFor(Scheme scheme, const CostModel& model) const {
  const Surcharges surcharges = Recipe::Default(scheme).surcharges.For(CellMapper::In(model));
  std::vector<int> readers(circuit.signal_count());
  for (const Gate& gate : circuit.gates) {
    ++readers[gate.a];
    ++readers[gate.b];
  }
  for (const Literal output : circuit.outputs) ++readers[output.signal()];
  double price = model.InGates(model.Of(circuit));
  for (Signal s = circuit.first_gate(); s < circuit.signal_count(); ++s)
    price += surcharges.Of(circuit.GateOf(s).function, readers[s]);
  return price;
}

Plan PlanOf(Circuit finished) {
  finished.checks.clear();
  finished.parity = false;
  return {Compact({std::move(finished)}).logic};
}

std::optional<Plan> PlanFromTables(const Circuit& plain, int groups, WordStore& words,
                                   Random& random) {
  const WordRows rows = words.registers() != nullptr ? words.AllRows() : words.rows();
  const Rows values = ValuesOf(plain, rows, plain.outputs);
  const Rows specified = ValuesOf(words.conditions(), rows, words.conditions().outputs);
  const auto table_of = [&](const uint64_t* row) {
    TruthTable table(plain.inputs);
    for (size_t i = 0; i < table.chunks().size(); ++i)
      table.chunks()[i] = row[i] & table.ChunkMask();
    return table;
  };
  const auto outputs = static_cast<int>(plain.outputs.size());
  const TruthTable all(plain.inputs, true);
  TruthTable asked(plain.inputs, words.registers() == nullptr);
  for (int row = 0; row <= outputs; ++row) asked |= table_of(specified[row]);
  Behaviour behaviour{plain.inputs,
                      std::vector<Behaviour::Output>(outputs + groups, {~all, asked})};
  std::vector<int> group_of(groups > 0 ? outputs : 0);
  for (size_t j = 0; j < group_of.size(); ++j) group_of[j] = static_cast<int>(j) % groups;
  random.Shuffle(group_of);
  for (int j = 0; j < outputs; ++j) {
    const TruthTable care = groups > 0 ? asked : table_of(specified[1 + j]);
    behaviour.outputs[j] = {table_of(values[j]) & care, care};
    if (groups > 0) behaviour.outputs[outputs + group_of[j]].ones ^= behaviour.outputs[j].ones;
  }

  // The order of the inputs is improved by moving one at a time.
  std::vector<int> order(plain.inputs);
  std::iota(order.begin(), order.end(), 0);
  if (random.Chance(0.5)) std::ranges::reverse(order);
  const auto expansion = static_cast<Expansion>(random.Below(3));
  std::optional<Circuit> best;
  for (int attempt = 0; attempt < tuning::kDiagramsTried && plain.inputs > 0; ++attempt) {
    std::vector<int> next = order;
    if (attempt > 0) std::swap(next[random.Below(next.size())], next[random.Below(next.size())]);
    if (attempt > 0 && !best) random.Shuffle(next);
    const int most = best ? best->gate_count()
                          : std::min(kMaxSeedGates, tuning::kDiagramExcess * plain.gate_count());
    if (std::optional<Circuit> built = Decompose(behaviour, next, expansion, most)) {
      best = std::move(built);
      order = std::move(next);
    }
  }
  if (!best) return std::nullopt;
  return Plan{Compact({*std::move(best)}).logic, std::move(group_of)};
}

GroupedCircuit AddRedundancy(Plan& plan, Scheme scheme, const CellMapper* cells, WordStore& words,
                             Random& random, const std::stop_token& stop) {
  if (plan.circuit.locked == 0) {
    Irredundant found = RemoveRedundancies(words.WholeWindow({plan.circuit}, random), random, stop);
    const bool has_changed = found.circuit.gate_count() != plan.circuit.gate_count();
    plan.circuit = cells != nullptr && has_changed ? cells->ChoosePolarities(found.circuit)
                                                   : std::move(found.circuit);
    for (const InputWord& test : found.tests) words.Learn(test);
  }
  // To check a shared inverter costs more than to give each reader its own.
  GroupedCircuit checked =
      scheme == Scheme::kDuplication
          ? Duplicate(plan.circuit)
          : TwinRegions(
                cells != nullptr ? WithoutSharedInverters({plan.circuit}).logic : plan.circuit,
                plan.group_of, words.rows());
  const Registers* const registers = words.registers();
  if (registers == nullptr) return checked;
  if (scheme == Scheme::kDuplication && !words.exhaustive())
    SpareCheckBits(static_cast<int>(registers->check_bits.size()), checked);
  // Twins agree whatever the state is, so they cannot hide a flip of it from their group.
  if (scheme != Scheme::kTwins || registers->keeps_check_apart || checked.groups.empty())
    checked.groups.emplace_back();
  ParityGroup& group = checked.groups.back();
  group.checks.insert(group.checks.end(), registers->check.checks.begin(),
                      registers->check.checks.end());
  group.parity ^= registers->check.parity;
  return Compact(checked);
}

}  // namespace tscgrid
