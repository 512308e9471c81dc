#include "common/proof/clocked/transition_logic.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/circuit/clocking.h"

namespace tscgrid::clocked {

TransitionLogic::TransitionLogic(const Netlist& given, Net clock)
    : inputs(given.port_count() - 1),
      bits(given.flip_flop_count()),
      outputs(given.output_count()),
      places(given.net_count(), kNoNet) {
  for (Net net = 0; net < given.input_count(); ++net) {
    if (net == clock) continue;
    places[net] = netlist.input_count();
    netlist.inputs.push_back(given.inputs[net]);
  }
  const auto add = [&](std::string name, std::vector<Net> fanins, Cover cover, bool is_ideal) {
    return netlist.Add({std::move(name), std::move(fanins), std::move(cover), nullptr, is_ideal});
  };
  // It passes `net` on, unless the reset is held.
  const auto forced = [&](const char* kind, int bit, Net net) {
    const FlipFlop& own = given.flip_flops[bit];
    const std::string name = absl::StrCat(kind, bit);
    const std::optional<InputLevel> reset = AsynchronousResetOf(given, own);
    if (!reset) return add(name, {net}, {{"1"}}, true);
    const bool value = own.reset.value().value;
    return add(name, {net, places[reset->input]},
               {{{value ? '0' : '1', reset->level ? '0' : '1'}}, !value}, true);
  };
  for (int bit = 0; bit < bits; ++bit) {
    const Net state = given.StateOf(bit);
    initial += given.flip_flops[bit].initial.value_or(false) ? '1' : '0';
    bit_names.push_back(given.NameOf(state));
    places[state] =
        add("n:" + given.NameOf(state), {forced("f:", bit, places[state])}, {{"1"}}, false);
  }
  const std::vector<bool> is_gate = GateNets(given);
  for (Net net = given.input_count(); net < given.net_count(); ++net) {
    std::vector<Net> fanins = given.NodeOf(net).fanins;
    for (Net& fanin : fanins) fanin = places[fanin];
    if (std::ranges::count(fanins, kNoNet) == 0)
      places[net] = add("n:" + given.NameOf(net), fanins, given.NodeOf(net).cover, !is_gate[net]);
  }
  for (int j = 0; j < outputs; ++j)
    netlist.outputs.push_back(
        add(absl::StrCat("o:", j), {places[given.outputs[j]]}, {{"1"}}, true));
  for (int bit = 0; bit < bits; ++bit) {
    data_buffers.push_back(
        add(absl::StrCat("d:", bit), {places[given.flip_flops[bit].data]}, {{"1"}}, false));
    netlist.outputs.push_back(forced("x:", bit, data_buffers.back()));
  }
}

Fault TransitionLogic::Site(const Fault& fault) const {
  const int bit = fault.gate - (inputs + 1);
  if (bit >= bits) return {places[fault.gate], fault.pin, fault.stuck_at};
  return {fault.pin ? data_buffers[bit] : places[fault.gate], std::nullopt, fault.stuck_at};
}

Startup::Startup(const Specification& specification)
    : resets(ResetsOf(specification)),
      from_initial_values(StartsFromInitialValues(specification)),
      reset_word(specification.function.port_count() - 1, '0') {
  const Net clock = ClockOf(specification.function).input;
  for (auto& [input, level] : resets) {
    input -= input > clock ? 1 : 0;
    reset_word[input] = level ? '1' : '0';
  }
}

}  // namespace tscgrid::clocked
