#include "common/circuit/clocking.h"

#include <algorithm>
#include <utility>

namespace tscgrid {
namespace {

// The nearest net before it that is no buffer or inverter, and whether they differ.
std::pair<Net, bool> SourceOf(const Netlist& netlist, Net net) {
  bool inverted = false;
  while (net >= netlist.input_count() && netlist.NodeOf(net).fanins.size() == 1) {
    const TruthTable function = LocalFunction(netlist.NodeOf(net));
    if (function.Count() != 1) break;
    inverted ^= function.Get(0);
    net = netlist.NodeOf(net).fanins[0];
  }
  return {net, inverted};
}

}  // namespace

std::optional<InputLevel> TraceToInput(const Netlist& netlist, Net net, bool level) {
  const auto [source, inverted] = SourceOf(netlist, net);
  if (source >= netlist.port_count()) return std::nullopt;
  return InputLevel{source, level != inverted};
}

std::optional<bool> TraceToConstant(const Netlist& netlist, Net net) {
  const auto [source, inverted] = SourceOf(netlist, net);
  if (source < netlist.input_count() || !netlist.NodeOf(source).fanins.empty()) return std::nullopt;
  return LocalFunction(netlist.NodeOf(source)).Any() != inverted;
}

InputLevel ClockOf(const Netlist& netlist) {
  return TraceToInput(netlist, netlist.flip_flops[0].clock, !netlist.flip_flops[0].falling).value();
}

std::optional<InputLevel> AsynchronousResetOf(const Netlist& netlist, const FlipFlop& flip_flop) {
  if (!flip_flop.reset) return std::nullopt;
  return TraceToInput(netlist, flip_flop.reset->net, flip_flop.reset->level);
}

std::vector<InputLevel> ResetsOf(const Specification& specification) {
  std::vector<InputLevel> resets = specification.synchronous_resets;
  for (const FlipFlop& flip_flop : specification.function.flip_flops) {
    const std::optional<InputLevel> reset = AsynchronousResetOf(specification.function, flip_flop);
    if (reset && std::ranges::count(resets, reset->input, &InputLevel::input) == 0)
      resets.push_back(*reset);
  }
  return resets;
}

bool StartsFromInitialValues(const Specification& specification) {
  return ResetsOf(specification).empty() ||
         std::ranges::any_of(specification.function.flip_flops,
                             [](const FlipFlop& each) { return each.initial.has_value(); });
}

std::vector<Net> LogicEnds(const Netlist& netlist) {
  std::vector<Net> ends = netlist.outputs;
  for (const FlipFlop& flip_flop : netlist.flip_flops) ends.push_back(flip_flop.data);
  return ends;
}

std::vector<bool> NetsInfluencing(const Netlist& netlist, int outputs) {
  std::vector<bool> influences(netlist.net_count());
  std::vector<Net> pending(netlist.outputs.begin(), netlist.outputs.begin() + outputs);
  while (!pending.empty()) {
    const Net net = pending.back();
    pending.pop_back();
    if (influences[net]) continue;
    influences[net] = true;
    if (netlist.IsState(net))
      pending.push_back(netlist.flip_flops[net - netlist.port_count()].data);
    if (net >= netlist.input_count())
      pending.insert(pending.end(), netlist.NodeOf(net).fanins.begin(),
                     netlist.NodeOf(net).fanins.end());
  }
  return influences;
}

Netlist LogicOf(Netlist netlist, int outputs) {
  std::vector<Net> ends = LogicEnds(netlist);
  std::rotate(ends.begin() + outputs, ends.begin() + netlist.output_count(), ends.end());
  netlist.outputs = std::move(ends);
  netlist.flip_flops.clear();
  netlist.has_implicit_clock = false;
  return netlist;
}

}  // namespace tscgrid
