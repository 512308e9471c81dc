#include "common/input/files/resets.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/circuit/clocking.h"
#include "common/formats/source.h"
#include "common/proof/sat/graph.h"

namespace tscgrid {
namespace {

// Counts the flip-flops whose next value one input decides alone, by folding constants.
class Forcing {
 public:
  explicit Forcing(const Netlist& netlist) : netlist_(netlist) {}

  int CountFor(InputLevel held) const {
    std::vector<sat::Edge> nets(netlist_.input_count(), kFree);
    nets[held.input] = held.level ? sat::kAlways : sat::kNever;
    for (const Node& node : netlist_.nodes) nets.push_back(ValueOf(node, nets));
    return static_cast<int>(std::ranges::count_if(
        netlist_.flip_flops, [&](const FlipFlop& each) { return nets[each.data] != kFree; }));
  }

 private:
  static constexpr sat::Edge kFree = 2;

  static sat::Edge ValueOf(const Node& node, const std::vector<sat::Edge>& nets) {
    if (!node.fanins.empty() &&
        std::ranges::all_of(node.fanins, [&](Net net) { return nets[net] == kFree; }))
      return kFree;
    sat::Graph graph;
    std::vector<sat::Edge> pins;
    for (const Net net : node.fanins)
      pins.push_back(nets[net] == kFree ? graph.NewVariable() : nets[net]);
    return std::min(graph.OfCover(node.cover, pins), kFree);
  }

  const Netlist& netlist_;
};

bool IsNamedLikeReset(const std::string& port) {
  const std::string name = absl::AsciiStrToLower(port);
  return absl::StrContains(name, "reset") ||
         (absl::StrContains(name, "rst") && !absl::StrContains(name, "first") &&
          !absl::StrContains(name, "burst"));
}

// A clear may force more flip-flops than the reset does, so names come first. With initial values
// a reset is not needed, and so counts only if it is whole.
std::vector<InputLevel> GuessResets(const Netlist& netlist) {
  constexpr int64_t kMostWork = 200'000'000;
  const Forcing forcing(netlist);
  const bool has_initial_values = std::ranges::all_of(
      netlist.flip_flops, [](const FlipFlop& each) { return each.initial.has_value(); });
  std::vector<InputLevel> resets;
  int most = has_initial_values ? netlist.flip_flop_count() - 1 : 0;
  for (const bool by_name : {true, false}) {
    for (Net input = 0; input < netlist.port_count(); ++input) {
      if (by_name ? !IsNamedLikeReset(netlist.inputs[input])
                  : int64_t{input} * netlist.net_count() > kMostWork)
        continue;
      const int low = forcing.CountFor({input, false}), high = forcing.CountFor({input, true});
      if (std::max(low, high) <= most) continue;
      if (!by_name) {
        resets.clear();
        most = std::max(low, high);
      }
      resets.push_back({input, high >= low});
    }
    if (!resets.empty()) break;
  }
  return resets;
}

absl::StatusOr<InputLevel> ParseReset(absl::string_view text, const Netlist& netlist) {
  absl::string_view name = text;
  const bool level = absl::ConsumeSuffix(&name, "=1") || !absl::ConsumeSuffix(&name, "=0");
  const auto input =
      static_cast<Net>(std::ranges::find(netlist.inputs, name) - netlist.inputs.begin());
  if (input < netlist.port_count() && input != ClockOf(netlist).input)
    return InputLevel{input, level};
  return BadInput("--reset ", Quoted(text),
                  " must be an input other than the clock, as PORT or PORT=0, or else none");
}

}  // namespace

absl::Status SettleResets(const std::vector<std::string>& named, bool may_guess,
                          Specification& specification) {
  Netlist& function = specification.function;
  if (!function.is_clocked())
    return std::ranges::count(named, "none") == std::ssize(named)
               ? absl::OkStatus()
               : BadInput("--reset is for a design with flip-flops");
  std::vector<InputLevel>& resets = specification.synchronous_resets;
  if (!named.empty()) resets.clear();
  if (named.empty() && may_guess && ResetsOf(specification).empty()) resets = GuessResets(function);
  for (const std::string& text : named) {
    if (text == "none") continue;
    ASSIGN_OR_RETURN(const InputLevel reset, ParseReset(text, function));
    const std::vector<InputLevel> known = ResetsOf(specification);
    if (std::ranges::count(known, InputLevel{reset.input, !reset.level}) > 0)
      return BadInput("--reset ", Quoted(text), ": that port resets at its other level");
    if (std::ranges::count(known, reset) == 0) resets.push_back(reset);
  }
  if (specification.library != nullptr && !ResetsOf(specification).empty() &&
      StartsFromInitialValues(specification)) {
    for (FlipFlop& flip_flop : function.flip_flops) flip_flop.initial.reset();
    specification.notes.emplace_back(
        "cells have no initial values, so the design must be reset first");
  }
  return absl::OkStatus();
}

}  // namespace tscgrid
