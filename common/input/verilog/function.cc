#include "common/input/verilog/function.h"

#include <map>
#include <utility>
#include <vector>

#include "common/circuit/clocking.h"
#include "common/input/audit/redundancy.h"
#include "common/input/audit/unknown_values.h"

namespace tscgrid::verilog {
namespace {

bool IsEnable(const RtlSignal& signal) {
  return signal.kind == RtlSignal::Kind::kOpensHigh || signal.kind == RtlSignal::Kind::kOpensLow;
}

// Yosys infers a latch unless the labels of a case plainly cover everything. Unsized labels and
// chains of `if` hide that from it. A latch that is open in each instance, on every word, is a
// wire.
void RemoveOpenLatches(Design& design) {
  const auto has_latch = [](const Model& model) {
    return std::ranges::any_of(model.signals, IsEnable);
  };
  if (std::ranges::none_of(design.models, has_latch)) return;
  std::vector<FlatSignal> signals;
  const absl::StatusOr<Specification> cut =
      Flatten(design, design.models.back(), {.cut_registers = true}, &signals);
  if (!cut.ok()) return;
  TernaryLogic logic(cut->function, signals);
  std::map<const RtlSignal*, bool> is_open;
  for (const FlatSignal& signal : signals) {
    if (!IsEnable(*signal.declared)) continue;
    bool& open = is_open.emplace(signal.declared, true).first->second;
    open = open &&
           logic.IsAlways(signal.nets[0], signal.declared->kind == RtlSignal::Kind::kOpensHigh);
  }
  for (Model& model : design.models) {
    NamePool open;
    for (const RtlSignal& signal : model.signals) {
      if (IsEnable(signal) && is_open[&signal]) open.Take(signal.name);
    }
    for (Part& part : model.parts) {
      if (part.kind == Part::Kind::kRegister && open.Has(part.output))
        part = {Part::Kind::kWire, part.line, part.output, {part.inputs[0]}};
    }
  }
}

// For the audits, which name the output that they are about.
Netlist NamedLogicOf(const Netlist& netlist) {
  Netlist logic = LogicOf(netlist, netlist.output_count());
  for (int k = 0; k < netlist.flip_flop_count(); ++k) {
    Net& data = logic.outputs[netlist.output_count() + k];
    data = logic.Add({"next " + netlist.NameOf(netlist.StateOf(k)), {data}, {{"1"}}});
  }
  return logic;
}

// Without the guards' conditions, and without what leads to no output or flip-flop.
Netlist Tidied(Netlist netlist, const std::vector<FlatSignal>& signals) {
  for (const FlatSignal& signal : signals) {
    if (signal.declared->kind != RtlSignal::Kind::kGuarded) continue;
    Node& guard = netlist.nodes[signal.nets[0] - netlist.input_count()];
    guard = {guard.name, {guard.fanins[0]}, {{"1"}}};
  }
  std::vector<Net> ends = LogicEnds(netlist);
  for (const FlipFlop& flip_flop : netlist.flip_flops) {
    ends.push_back(flip_flop.clock);
    if (flip_flop.reset) ends.push_back(flip_flop.reset->net);
  }
  KeepNodes(NetsFeeding(netlist, ends), netlist);
  return netlist;
}

}  // namespace

absl::StatusOr<Specification> FunctionOf(Design design, const ReadOptions& options,
                                         const LineOfWire& line_of_wire) {
  RemoveOpenLatches(design);
  std::vector<FlatSignal> signals;
  ASSIGN_OR_RETURN(Specification specification,
                   Flatten(design, design.models.back(), options, &signals));
  const Netlist logic = NamedLogicOf(specification.function);
  ASSIGN_OR_RETURN(specification.warnings, AuditUnknownValues(logic, signals, design.source));
  for (const Redundancy& found : FindRedundancy(logic, signals)) {
    const RtlSignal& signal = *found.signal->declared;
    specification.warnings.push_back(Placed(
        design.source, signal.line > 0 ? signal.line : line_of_wire(signal.name), found.warning));
  }
  specification.function = Tidied(std::move(specification.function), signals);
  return specification;
}

}  // namespace tscgrid::verilog
