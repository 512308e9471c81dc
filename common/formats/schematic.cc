#include "common/formats/schematic.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "common/base/status.h"
#include "common/base/tool.h"
#include "common/circuit/clocking.h"
#include "common/circuit/library.h"
#include "common/formats/gate_kinds.h"

namespace tscgrid {
namespace {

// By role. The shapes differ as well as the colours, for print and for colour-blind readers.
constexpr std::array<const char*, 3> kRoleLooks = {
    R"(shape=box, fillcolor="#cfe3f7")", R"(shape=box, peripheries=2, fillcolor="#cdeccb")",
    R"(shape=ellipse, fillcolor="#fddcb0")"};

std::string DotText(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}, {"&", "&amp;"}});
}

}  // namespace

std::vector<GateRole> RolesOf(const Netlist& netlist) {
  const int outputs = netlist.output_count() - 2;
  const std::vector<bool> needed = NetsInfluencing(netlist, outputs);
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<bool> tapped(netlist.net_count());
  tapped[netlist.outputs[outputs]] = tapped[netlist.outputs[outputs + 1]] = true;
  std::vector<GateRole> roles(netlist.net_count());
  for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
    roles[net] = !needed[net]  ? GateRole::kChecker
                 : tapped[net] ? GateRole::kShared
                               : GateRole::kFunction;
    if (is_gate[net] ? needed[net] : !tapped[net]) continue;
    for (const Net fanin : netlist.NodeOf(net).fanins) tapped[fanin] = true;
  }
  return roles;
}

std::string WriteDot(const Netlist& netlist) {
  const std::vector<bool> is_gate = GateNets(netlist);
  const std::vector<GateRole> roles = RolesOf(netlist);
  std::string text = absl::StrCat(
      "digraph \"", DotText(netlist.name),
      "\" {\n  rankdir=LR; nodesep=0.2; labelloc=t; fontname=Helvetica;\n  label=\"",
      DotText(netlist.name),
      ": the rails differ unless there is a fault\";\n"
      "  node [fontname=Helvetica, fontsize=10, style=filled, fillcolor=white, height=0.3];\n"
      "  edge [arrowsize=0.6, color=\"#555555\"];\n  subgraph cluster_key {\n    label=Key; "
      "fontsize=10; color=gray;\n");
  for (const auto& [role, name] :
       {std::pair(0, "function"), std::pair(1, "shared"), std::pair(2, "checker")}) {
    absl::StrAppend(&text, "    ", name, " [", kRoleLooks[role], "];\n");
  }
  text += "    function -> shared -> checker [style=invis];\n  }\n  { rank=same;\n";
  std::vector<Net> drawn(
      netlist.net_count());  // What stands for each net, since wiring is not drawn.
  for (Net net = 0; net < netlist.input_count(); ++net) {
    absl::StrAppend(
        &text, "    n", drawn[net] = net,
        netlist.IsState(net) ? " [shape=box3d, label=\"DFF\\n" : " [shape=cds, label=\"",
        DotText(netlist.NameOf(net)), "\"];\n");
  }
  text += "  }\n";
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    const Node& node = netlist.NodeOf(net);
    drawn[net] = is_gate[net] || node.fanins.empty() ? net : drawn[node.fanins[0]];
    if (node.fanins.empty())
      absl::StrAppend(&text, "  n", net, " [shape=plain, label=", LocalFunction(node).Any() ? 1 : 0,
                      "];\n");
    if (!is_gate[net]) continue;
    // An inverted input is drawn as a bubble.
    const std::string kind = node.cell != nullptr ? "" : KindOf(node);
    const bool mixed = kind.size() > 4;
    const std::string shown = mixed          ? kind.substr(2, kind.find("_not") - 2)
                              : kind.empty() ? "gate"
                                             : kind;
    absl::StrAppend(&text, "  n", net, " [", kRoleLooks[static_cast<int>(roles[net])], ", label=\"",
                    node.cell != nullptr ? DotText(node.cell->name) : absl::AsciiStrToUpper(shown),
                    "\\n", DotText(node.name), "\"];\n");
    for (size_t pin = 0; pin < node.fanins.size(); ++pin) {
      const bool bubble = mixed && static_cast<size_t>(kind.back() - 'a') == pin;
      absl::StrAppend(&text, "  n", drawn[node.fanins[pin]], " -> n", net,
                      bubble ? " [arrowhead=odot, arrowsize=1]" : "", ";\n");
    }
  }
  std::string edges;
  for (int k = 0; k < netlist.flip_flop_count(); ++k)
    absl::StrAppend(&edges, "  n", drawn[netlist.flip_flops[k].data], " -> n", netlist.StateOf(k),
                    " [constraint=false, style=dashed];\n");
  text += "  { rank=sink;\n";
  for (int j = 0; j < netlist.output_count(); ++j) {
    absl::StrAppend(&text, "    o", j, " [shape=cds, label=\"",
                    DotText(netlist.NameOf(netlist.outputs[j])), "\"",
                    j + 2 >= netlist.output_count() ? ", fillcolor=\"#f7b6b2\"" : "", "];\n");
    absl::StrAppend(&edges, "  n", drawn[netlist.outputs[j]], " -> o", j, ";\n");
  }
  return absl::StrCat(text, "  }\n", edges, "}\n");
}

absl::Status CheckSvgIsPossible() { return Tool::Find("dot", "graphviz").status(); }

absl::StatusOr<std::string> WriteSvg(const Netlist& netlist) {
  ASSIGN_OR_RETURN(Tool dot, Tool::Find("dot", "graphviz"));
  RETURN_IF_ERROR(dot.Put("in.dot", WriteDot(netlist)));
  std::vector<std::string> arguments = {"-Tsvg", "-oout.svg", "in.dot"};
  // A fine layout of hundreds of gates takes many minutes.
  if (netlist.nodes.size() > 200)
    arguments.insert(arguments.end(), {"-Gnslimit=1", "-Gmclimit=0.1", "-Gsplines=line"});
  const absl::Status status = dot.Run(arguments, absl::Minutes(1));
  if (!status.ok()) return BadInput("Graphviz could not draw it: ", status.message());
  return dot.Get("out.svg", size_t{256} << 20);
}

}  // namespace tscgrid
