#include "common/formats/verilog_writer.h"

#include <map>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "common/base/secrets.h"
#include "common/circuit/library.h"
#include "common/formats/gate_kinds.h"

namespace tscgrid {
namespace {

std::string PinName(int pin, int width) {
  return width <= 2 ? std::string(1, static_cast<char>('a' + pin)) : absl::StrCat("i", pin);
}

std::string ExpressionOf(const Node& node, const std::vector<std::string>& pins) {
  const std::string kind = KindOf(node);
  if (kind == "xor") return pins[0] + " ^ " + pins[1];
  if (kind == "xnor") return "~(" + pins[0] + " ^ " + pins[1] + ")";
  Cover cover = node.cover;
  if (pins.size() == 2 && !kind.empty()) {
    const TruthTable table = LocalFunction(node);
    cover.value = table.Count() == 1;
    cover.cubes = {FormatWord(*(cover.value ? table : ~table).First(), 2)};
  }
  std::vector<std::string> products;
  for (const std::string& cube : cover.cubes) {
    std::vector<std::string> factors;
    for (size_t pin = 0; pin < cube.size(); ++pin) {
      if (cube[pin] == '-') continue;
      factors.push_back(((cube[pin] == '0') == (cover.value || cover.cubes.size() > 1) ? "~" : "") +
                        pins[pin]);
    }
    if (!cover.value && cover.cubes.size() == 1)
      return factors.empty() ? "1'b0" : absl::StrJoin(factors, " | ");
    products.push_back(factors.empty() ? "1'b1" : absl::StrJoin(factors, " & "));
  }
  const std::string sum = products.empty() ? "1'b0" : absl::StrJoin(products, " | ");
  return cover.value ? sum : "~(" + sum + ")";
}

// All of a gate's module but its name.
std::string BodyOf(const Node& gate) {
  const int width = static_cast<int>(gate.fanins.size());
  std::vector<std::string> pins;
  std::vector<std::string> wires;
  std::string declarations;
  for (int pin = 0; pin < width; ++pin) {
    pins.push_back(PinName(pin, width));
    wires.push_back(PinWire(pin, width));
    absl::StrAppend(&declarations, "  wire ", wires.back(), " = ", pins.back(), ";\n");
  }
  return absl::StrCat(
      "(input wire ", absl::StrJoin(pins, ", "),
      ", output wire y);\n`ifdef SYNTHESIS\n  assign y = ", ExpressionOf(gate, pins), ";\n`else\n",
      declarations, "  assign y = ", ExpressionOf(gate, wires), ";\n`endif\nendmodule\n");
}

// All of a flip-flop's module but its name.
std::string BodyOf(const FlipFlop& flip_flop) {
  const std::optional<FlipFlop::Reset>& reset = flip_flop.reset;
  const auto bit = [](bool value) { return value ? "1'b1" : "1'b0"; };
  return absl::StrCat(
      "(input wire clock, ", reset ? "reset, " : "", "d, output wire q);\n  reg state",
      flip_flop.initial ? absl::StrCat(" = ", bit(*flip_flop.initial)) : "",
      ";\n  wire pin_d = d;\n  always @(", flip_flop.falling ? "negedge" : "posedge", " clock",
      reset ? absl::StrCat(
                  reset->level ? " or posedge reset)\n    if (" : " or negedge reset)\n    if (!",
                  "reset) state <= ", bit(reset->value), ";\n    else")
            : ")",
      " state <= pin_d;\n  assign q = state;\nendmodule\n");
}

std::string ParameterList(const VerilogNames& names) {
  std::vector<std::string> declarations;
  for (const auto& [name, value, width] : names.parameters()) {
    const char* const sign = absl::StrContains(value, "'s") ? "signed " : "";
    declarations.push_back(absl::StrCat("parameter ",
                                        width ? absl::StrCat(sign, "[", *width - 1, ":0] ") : "",
                                        name, " = ", value));
  }
  return declarations.empty() ? "" : " #(\n  " + absl::StrJoin(declarations, ",\n  ") + "\n)";
}

// Verilog-2001 has no $error, but every tool stops at a module that is missing.
std::string ParameterChecks(const VerilogNames& names) {
  if (names.parameters().empty()) return "";
  std::string text =
      "  // The gates are for the values above alone, which may differ from the source's "
      "defaults.\n  generate\n";
  for (const auto& [name, value, width] : names.parameters()) {
    const std::string cause =
        "made_for_another_value_of_" + (IsPlainIdentifier(name) ? name : "a_parameter");
    absl::StrAppend(
        &text, "    if (", name,
        value[0] != '"' && value.find_first_of("xz") != std::string::npos ? " !== " : " != ", value,
        ") begin\n      ", cause, " tscgrid_error ();\n    end\n");
  }
  return text + "  endgenerate\n";
}

// The module, in which `instance_of` gives the line for each gate and flip-flop.
std::string TopModule(const Netlist& netlist, const VerilogNames& names, bool in_cells,
                      absl::FunctionRef<std::string(Net)> instance_of) {
  std::vector<std::string> ports;
  for (const VerilogNames::ModulePort& port : names.ports()) {
    ports.push_back(absl::StrCat(port.direction, in_cells ? " " : " wire ", port.type, port.name));
  }
  std::string wires;
  std::string logic;
  for (const std::string& state : names.state_wires())
    absl::StrAppend(&wires, "  wire ", state, ";\n");
  for (Net net = netlist.port_count(); net < netlist.input_count(); ++net)
    logic += instance_of(net);
  const std::vector<bool> is_gate = GateNets(netlist);
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    const Node& node = netlist.NodeOf(net);
    if (names.NeedsWire(net)) absl::StrAppend(&wires, "  wire ", names.OfNet(net), ";\n");
    if (is_gate[net] || node.is_ideal ||
        (node.cell != nullptr && (in_cells || !node.fanins.empty()))) {
      logic += instance_of(net);
      continue;
    }
    const std::string constant = LocalFunction(node).Any() ? "1'b1" : "1'b0";
    absl::StrAppend(&logic, "  assign ", names.OfNet(net), " = ",
                    node.fanins.empty() ? constant : names.OfNet(node.fanins[0]), ";\n");
  }
  for (int j = 0; j < netlist.output_count(); ++j) {
    const std::string& driver = names.OfNet(netlist.outputs[j]);
    if (driver != names.OfOutput(j))
      absl::StrAppend(&logic, "  assign ", names.OfOutput(j), " = ", driver, ";\n");
  }
  return absl::StrCat("module ", names.module(), ParameterList(names), " (\n  ",
                      absl::StrJoin(ports, ",\n  "), "\n);\n", ParameterChecks(names), wires, logic,
                      "endmodule\n");
}

}  // namespace

std::string PinWire(int pin, int width) { return "pin_" + PinName(pin, width); }

std::string WriteVerilog(const Netlist& netlist, const VerilogNames& names) {
  std::string gate_modules;
  std::map<std::string, std::string> modules;  // By body.
  NamePool kinds;
  const auto module_of = [&](const std::string& body, const std::string& kind) {
    std::string& module = modules[body];
    if (module.empty()) {
      module = names.ModuleFor("_tsc_" + kinds.Fresh(kind));
      absl::StrAppend(&gate_modules, "\n(* keep_hierarchy = \"yes\" *)\nmodule ", module, body);
    }
    return module;
  };
  std::string text = TopModule(netlist, names, false, [&](Net net) {
    if (netlist.IsState(net)) {
      const FlipFlop& own = netlist.flip_flops[net - netlist.port_count()];
      return absl::StrCat("  (* keep *) ", module_of(BodyOf(own), "dff"), " ",
                          names.InstanceFor(net), " (.clock(", names.OfNet(own.clock), "), ",
                          own.reset ? ".reset(" + names.OfNet(own.reset->net) + "), " : "", ".d(",
                          names.OfNet(own.data), "), .q(", names.OfNet(net), "));\n");
    }
    const Node& node = netlist.NodeOf(net);
    const std::string module =
        module_of(BodyOf(node), KindOf(node).empty() ? "gate" : KindOf(node));
    std::string line = absl::StrCat("  (* keep *) ", module, " ", names.InstanceFor(net), " (");
    for (int pin = 0, width = static_cast<int>(node.fanins.size()); pin < width; ++pin) {
      absl::StrAppend(&line, ".", PinName(pin, width), "(", names.OfNet(node.fanins[pin]), "), ");
    }
    return absl::StrCat(line, ".y(", names.OfNet(net), "));\n");
  });
  absl::StrAppend(&text,
                  "\n// Each gate is a module of its own, since a tool that could see across gates "
                  "would delete the\n"
                  "// checker. The pin wires let a simulator fault one input of one gate.\n",
                  gate_modules);
  const std::string guard = "TSCGRID_" + Digest(text).substr(0, 16);
  return absl::StrCat("`ifndef ", guard, "\n`define ", guard, "\n\n", text, "\n`endif\n");
}

std::string WriteCellVerilog(const Netlist& netlist, const VerilogNames& names) {
  const auto instance_of = [&](Net net) -> std::string {
    const bool is_state = netlist.IsState(net);
    const FlipFlop* const flip_flop =
        is_state ? &netlist.flip_flops[net - netlist.port_count()] : nullptr;
    const Cell* const cell = (is_state ? flip_flop->cell : netlist.NodeOf(net).cell).get();
    // The prover lets only the clock tree have gates that are no cells.
    if (cell == nullptr) {
      const Node& node = netlist.NodeOf(net);
      std::vector<std::string> pins;
      for (const Net fanin : node.fanins) pins.push_back(names.OfNet(fanin));
      return absl::StrCat("  assign ", names.OfNet(net), " = ", ExpressionOf(node, pins), ";\n");
    }
    if (!is_state && cell->kind == Cell::Kind::kRegister) return "";
    const std::vector<Net>& nets = is_state ? flip_flop->pins : netlist.NodeOf(net).fanins;
    std::vector<std::string> pins;
    const auto connect = [&](const Cell::Pin& pin, Net to) {
      if (to != kNoNet)
        pins.push_back(absl::StrCat(".", Spelt(pin.name), "(", names.OfNet(to), ")"));
    };
    for (size_t pin = 0; pin < nets.size(); ++pin) connect(cell->PinAt(pin), nets[pin]);
    if (!is_state) connect(cell->OutputFor(netlist.NodeOf(net).cover), net);
    return absl::StrCat("  (* keep, dont_touch = \"true\" *) ", Spelt(cell->name), " ",
                        names.InstanceFor(net), " (", absl::StrJoin(pins, ", "), ");\n");
  };
  return "(* keep_hierarchy = \"yes\" *)\n" + TopModule(netlist, names, true, instance_of);
}

}  // namespace tscgrid
