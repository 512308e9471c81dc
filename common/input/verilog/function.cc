#include "common/input/verilog/function.h"

#include <map>
#include <utility>
#include <vector>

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

// Without the guards' conditions, and without what leads to no output.
Netlist Tidied(Netlist netlist, const std::vector<FlatSignal>& signals) {
  for (const FlatSignal& signal : signals) {
    if (signal.declared->kind != RtlSignal::Kind::kGuarded) continue;
    Node& guard = netlist.nodes[signal.nets[0] - netlist.input_count()];
    guard = {guard.name, {guard.fanins[0]}, {{"1"}}};
  }
  const std::vector<bool> is_live = NetsDriving(netlist, netlist.output_count());
  Netlist tidy{netlist.name, netlist.inputs};
  std::vector<Net> moved(netlist.net_count());
  for (Net net = 0; net < netlist.net_count(); ++net) {
    moved[net] = net;
    if (net < netlist.input_count() || !is_live[net]) continue;
    Node& node = netlist.nodes[net - netlist.input_count()];
    for (Net& fanin : node.fanins) fanin = moved[fanin];
    moved[net] = tidy.Add(std::move(node));
  }
  for (const Net output : netlist.outputs) tidy.outputs.push_back(moved[output]);
  return tidy;
}

}  // namespace

absl::StatusOr<Specification> FunctionOf(Design design, const ReadOptions& options,
                                         const LineOfWire& line_of_wire) {
  RemoveOpenLatches(design);
  std::vector<FlatSignal> signals;
  ASSIGN_OR_RETURN(Specification specification,
                   Flatten(design, design.models.back(), options, &signals));
  ASSIGN_OR_RETURN(specification.warnings,
                   AuditUnknownValues(specification.function, signals, design.source));
  for (const Redundancy& found : FindRedundancy(specification.function, signals)) {
    const RtlSignal& signal = *found.signal->declared;
    specification.warnings.push_back(Placed(
        design.source, signal.line > 0 ? signal.line : line_of_wire(signal.name), found.warning));
  }
  specification.function = Tidied(std::move(specification.function), signals);
  return specification;
}

}  // namespace tscgrid::verilog
