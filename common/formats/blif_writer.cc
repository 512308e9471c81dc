#include "common/formats/blif_writer.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/formats/builtin_flip_flops.h"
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
  if (node.cell != nullptr && node.cell->kind == Cell::Kind::kRegister) return;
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

// BLIF's own latch has no asynchronous reset, so one with that is written as Yosys writes it.
void AppendFlipFlop(const Netlist& netlist, int index, bool names_clock, std::string& text) {
  const FlipFlop& own = netlist.flip_flops[index];
  const std::string& state = netlist.NameOf(netlist.StateOf(index));
  const char* const initial = !own.initial ? "2" : *own.initial ? "1" : "0";
  if (own.cell != nullptr) {
    absl::StrAppend(&text, ".gate ", own.cell->name);
    for (size_t pin = 0; pin < own.pins.size(); ++pin) {
      if (own.pins[pin] != kNoNet)
        absl::StrAppend(&text, " ", own.cell->PinAt(pin).name, "=", netlist.NameOf(own.pins[pin]));
    }
  } else if (own.reset) {
    absl::StrAppend(&text, ".subckt ", BuiltinTypeOf(own), " C=", netlist.NameOf(own.clock),
                    " D=", netlist.NameOf(own.data), " Q=", state,
                    " R=", netlist.NameOf(own.reset->net));
  } else {
    absl::StrAppend(&text, ".latch ", netlist.NameOf(own.data), " ", state, " ");
    if (names_clock)
      absl::StrAppend(&text, own.falling ? "fe " : "re ", netlist.NameOf(own.clock), " ");
    absl::StrAppend(&text, initial, "\n");
    return;
  }
  absl::StrAppend(&text, own.initial ? absl::StrCat("\n.param INIT ", initial) : "", "\n");
}

// A node without a name is a don't-care set that is empty and goes unwritten.
std::string Section(const Netlist& netlist) {
  std::string text = ".inputs";
  const bool names_clock = !netlist.has_implicit_clock ||
                           std::ranges::any_of(netlist.flip_flops, [](const FlipFlop& each) {
                             return each.cell != nullptr || each.reset || each.falling;
                           });
  for (Net port = 0; port < netlist.port_count() - (names_clock ? 0 : 1); ++port)
    absl::StrAppend(&text, " ", netlist.inputs[port]);
  text += "\n.outputs";
  AppendNames(netlist, netlist.outputs, text);
  text += "\n";
  for (int k = 0; k < netlist.flip_flop_count(); ++k) AppendFlipFlop(netlist, k, names_clock, text);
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
  for (const InputLevel& reset : specification.synchronous_resets) {
    absl::StrAppend(&text, &reset == specification.synchronous_resets.data() ? kResetDirective : "",
                    " ", specification.function.inputs[reset.input], reset.level ? " 1" : " 0",
                    &reset == &specification.synchronous_resets.back() ? "\n" : "");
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
