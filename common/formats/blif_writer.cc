#include "common/formats/blif_writer.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/formats/interface_pragmas.h"

namespace tscgrid {
namespace {

void AppendNames(const Netlist& netlist, const std::vector<Net>& nets, std::string& text) {
  for (const Net net : nets) {
    if (!netlist.NameOf(net).empty()) absl::StrAppend(&text, " ", netlist.NameOf(net));
  }
}

void AppendInstance(const Netlist& netlist, const Node& node, std::string& text) {
  absl::StrAppend(&text, ".gate ", node.cell->name);
  for (size_t pin = 0; pin < node.fanins.size(); ++pin)
    absl::StrAppend(&text, " ", node.cell->inputs[pin].name, "=", netlist.NameOf(node.fanins[pin]));
  absl::StrAppend(&text, " ", node.cell->OutputFor(node.cover).name, "=", node.name, "\n");
}

void AppendNode(const Netlist& netlist, const Node& node, std::string& text) {
  if (node.cell != nullptr) return AppendInstance(netlist, node, text);
  text += ".names";
  AppendNames(netlist, node.fanins, text);
  absl::StrAppend(&text, " ", node.name, "\n");
  const absl::string_view gap = node.fanins.empty() ? "" : " ";
  // BLIF reads a cover with no rows as the constant 0.
  if (node.cover.cubes.empty() && !node.cover.value) {
    absl::StrAppend(&text, std::string(node.fanins.size(), '-'), gap, "1\n");
  }
  for (const std::string& cube : node.cover.cubes) {
    absl::StrAppend(&text, cube, gap, node.cover.value ? "1\n" : "0\n");
  }
}

// A node without a name is a don't-care set that is empty and goes unwritten.
std::string Section(const Netlist& netlist) {
  std::string text = ".inputs";
  for (const std::string& name : netlist.inputs) absl::StrAppend(&text, " ", name);
  text += "\n.outputs";
  AppendNames(netlist, netlist.outputs, text);
  text += "\n";
  for (const Node& node : netlist.nodes) {
    if (!node.name.empty()) AppendNode(netlist, node, text);
  }
  return text;
}

}  // namespace

std::string WriteBlif(const Netlist& netlist) {
  return absl::StrCat(".model ", netlist.name, "\n", Section(netlist), ".end\n");
}

std::string WriteBlif(const Specification& specification) {
  std::string text =
      absl::StrCat(".model ", specification.function.name, "\n", Section(specification.function));
  if (specification.occurring) {
    absl::StrAppend(&text, kWordsDirective, "\n");
    for (const std::string& cube : specification.occurring->cubes)
      absl::StrAppend(&text, cube, " 1\n");
  }
  if (!specification.registers.empty())
    absl::StrAppend(&text, kRegistersDirective, " ", specification.registers.size(), "\n");
  if (!specification.interface.ascending_buses.empty()) {
    absl::StrAppend(&text, kAscendingDirective, " ",
                    absl::StrJoin(specification.interface.ascending_buses, " "), "\n");
  }
  text += WriteInterfacePragmas(specification.interface);
  if (specification.dont_care) absl::StrAppend(&text, ".exdc\n", Section(*specification.dont_care));
  return text + ".end\n";
}

}  // namespace tscgrid
