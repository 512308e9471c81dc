#include "common/circuit/specification.h"

#include "common/base/status.h"

namespace tscgrid {
namespace {

std::vector<TruthTable> EvaluateOutputs(const Netlist& netlist) {
  const int inputs = netlist.input_count();
  // A table of 16 inputs takes 8 kB, so each is dropped after its last reader.
  std::vector<int> unread(netlist.net_count());
  for (const Net net : netlist.outputs) ++unread[net];
  for (const Node& node : netlist.nodes) {
    for (const Net fanin : node.fanins) ++unread[fanin];
  }
  std::vector<TruthTable> values;
  values.reserve(netlist.net_count());
  for (int i = 0; i < inputs; ++i) values.push_back(TruthTable::Input(inputs, i));
  for (const Node& node : netlist.nodes) {
    std::vector<const TruthTable*> operands;
    for (const Net fanin : node.fanins) operands.push_back(&values[fanin]);
    EvaluateCover(node.cover, operands, values.emplace_back(inputs));
    for (const Net fanin : node.fanins) {
      if (--unread[fanin] == 0) values[fanin] = TruthTable(0);
    }
  }
  std::vector<TruthTable> outputs;
  for (const Net net : netlist.outputs) outputs.push_back(values[net]);
  return outputs;
}

TruthTable OccurringWords(const Specification& specification) {
  const Node node{"", std::vector<Net>(specification.function.input_count()),
                  specification.occurring.value_or(Cover{.value = false})};
  return LocalFunction(node);
}

}  // namespace

TruthTable Behaviour::CareWords() const {
  TruthTable words(inputs);
  for (const Output& output : outputs) words |= output.care;
  return words;
}

absl::Status CheckRules(const Specification& specification, const Rules& rules) {
  if (specification.library == nullptr && (rules.AlarmLimit() || rules.max_fanout)) {
    return BadInput(rules.max_delay    ? "--max-delay"
                    : rules.max_fanout ? "--max-fanout"
                                       : "--max-alarm-delay",
                    " needs the cells of a --library; in gates there is --max-depth");
  }
  if (specification.function.is_clocked() && (specification.dont_care || specification.occurring)) {
    return BadInput(specification.occurring ? "--input-words" : "an .exdc section",
                    " is for combinational logic, and this has flip-flops; --cut-registers checks "
                    "the logic alone");
  }
  if (rules.free_elsewhere && !specification.occurring) {
    return absl::InvalidArgumentError("--free-elsewhere needs --input-words");
  }
  if (!rules.locked || specification.has_gates) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "--locked needs a netlist of gates, and this is a table of values");
}

Behaviour Tabulate(const Specification& specification, const Rules& rules) {
  Behaviour behaviour{.inputs = specification.function.input_count()};
  const std::vector<TruthTable> values = EvaluateOutputs(specification.function);
  const std::vector<TruthTable> free =
      specification.dont_care ? EvaluateOutputs(*specification.dont_care)
                              : std::vector(values.size(), TruthTable(behaviour.inputs));
  const TruthTable bound =
      rules.free_elsewhere ? OccurringWords(specification) : TruthTable(behaviour.inputs, true);
  for (size_t j = 0; j < values.size(); ++j) {
    const TruthTable care = bound & ~free[j];
    behaviour.outputs.push_back({.ones = values[j] & care, .care = care});
  }
  return behaviour;
}

TruthTable AppliedWords(const Specification& specification, const Behaviour& behaviour,
                        const Rules& rules) {
  return rules.care_words ? OccurringWords(specification) & behaviour.CareWords()
                          : OccurringWords(specification);
}

}  // namespace tscgrid
