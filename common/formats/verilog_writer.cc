#include "common/formats/verilog_writer.h"

#include <map>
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

// The module, in which `instance_of` gives the line for each gate.
std::string TopModule(const Netlist& netlist, const VerilogNames& names, const char* wire,
                      absl::FunctionRef<std::string(Net)> instance_of) {
  std::vector<std::string> ports;
  for (const VerilogNames::ModulePort& port : names.ports()) {
    ports.push_back(absl::StrCat(port.direction, " ", wire, port.type, port.name));
  }
  std::string wires;
  std::string logic;
  const std::vector<bool> is_gate = GateNets(netlist);
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    const Node& node = netlist.NodeOf(net);
    if (names.NeedsWire(net)) absl::StrAppend(&wires, "  wire ", names.OfNet(net), ";\n");
    if (const std::string instance = is_gate[net] || node.cell != nullptr ? instance_of(net) : "";
        !instance.empty()) {
      logic += instance;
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
  std::string text = TopModule(netlist, names, "wire ", [&](Net net) -> std::string {
    const Node& node = netlist.NodeOf(net);
    if (node.fanins.empty()) return "";
    const std::string body = BodyOf(node);
    std::string& module = modules[body];
    if (module.empty()) {
      module = names.ModuleFor("_tsc_" + kinds.Fresh(KindOf(node).empty() ? "gate" : KindOf(node)));
      absl::StrAppend(&gate_modules, "\n(* keep_hierarchy = \"yes\" *)\nmodule ", module, body);
    }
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
  return "(* keep_hierarchy = \"yes\" *)\n" + TopModule(netlist, names, "", [&](Net net) {
           const Node& node = netlist.NodeOf(net);
           const Cell& cell = *node.cell;
           std::string line = absl::StrCat("  (* keep, dont_touch = \"true\" *) ", Spelt(cell.name),
                                           " ", names.InstanceFor(net), " (");
           for (size_t pin = 0; pin < node.fanins.size(); ++pin)
             absl::StrAppend(&line, ".", Spelt(cell.inputs[pin].name), "(",
                             names.OfNet(node.fanins[pin]), "), ");
           return absl::StrCat(line, ".", Spelt(cell.OutputFor(node.cover).name), "(",
                               names.OfNet(net), "));\n");
         });
}

}  // namespace tscgrid
