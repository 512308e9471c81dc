#include "common/formats/register_draft.h"

#include <algorithm>
#include <span>
#include <utility>

#include "absl/strings/match.h"
#include "common/circuit/clocking.h"
#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

constexpr const char* kOrCut =
    "--cut-registers checks the logic between registers, but not the registers";

std::string FreshIn(const NetlistDraft& draft, NamePool& names, const std::string& wanted) {
  std::string name = names.Fresh(wanted);
  while (draft.Drives(name)) name = names.Fresh(wanted);
  return name;
}

}  // namespace

absl::Status RegisterDraft::AddInside(const Part& owner, const std::string& output,
                                      std::vector<std::string> inputs, Cover cover) {
  return draft_.Add({.line = owner.line,
                     .output = output,
                     .inputs = std::move(inputs),
                     .cover = std::move(cover),
                     .cell = owner.cell});
}

absl::Status RegisterDraft::Add(Part state) {
  const Storage& storage = *state.storage;
  if (options_.cut_registers || !options_.exact_gates) state.cell = nullptr;
  if (!options_.cut_registers && !storage.other_kind.empty()) {
    return Refuse(state, "is ", storage.other_kind,
                  ", and only flip-flops on one clock can be protected; ",
                  state.type.starts_with("$_DLATCH")
                      ? "if it should hold nothing, give it a value in every branch, even of a "
                        "unique or full case; "
                      : "",
                  kOrCut);
  }
  if (!options_.cut_registers && entries_.size() == kMaxFlipFlops)
    return Refuse(state, "is over the limit of ", kMaxFlipFlops, " flip-flops");
  Entry& entry = entries_.emplace_back(Entry{state, state.output});
  // With two outputs, each can be stuck alone.
  if (!storage.complement.empty() && state.cell != nullptr) {
    entry.state = state.output + " state";
    RETURN_IF_ERROR(AddInside(state, state.output, {entry.state}, {{"1"}}));
  }
  if (!storage.complement.empty())
    RETURN_IF_ERROR(AddInside(state, storage.complement, {entry.state}, {{"0"}}));
  if (options_.cut_registers) return absl::OkStatus();
  entry.data = storage.data;
  if (!entry.data.empty()) return absl::OkStatus();
  entry.data = state.output + " next";
  std::vector<std::string> inputs = storage.next_inputs;
  std::ranges::replace(inputs, state.output, entry.state);
  return AddInside(state, entry.data, std::move(inputs), storage.next);
}

absl::StatusOr<std::vector<Register>> RegisterDraft::Cut(const Model& top) {
  std::vector<Register> cut;
  NamePool names;
  for (const Port& port : top.outputs) names.Take(port.name);
  for (const Entry& entry : entries_) {
    const Part& state = entry.part;
    const bool renamed = names.Has(state.output) || absl::StrContains(state.output, ' ');
    const std::string input =
        renamed ? FreshIn(draft_, names, WithSuffix(state.output, "_state")) : state.output;
    RETURN_IF_ERROR(draft_.AddInput({input, state.line}));
    cut.push_back({input});
    if (renamed)
      RETURN_IF_ERROR(draft_.Add({Part::Kind::kWire, state.line, state.output, {input}}));
  }
  for (size_t k = 0; k < cut.size(); ++k) {
    const Part& state = entries_[k].part;
    for (size_t i = 0; i < state.inputs.size(); ++i) {
      const std::string output = FreshIn(
          draft_, names, WithSuffix(state.output, i == 0 ? "_next" : absl::StrCat("_control", i)));
      RETURN_IF_ERROR(draft_.AddOutput({output, state.line}));
      RETURN_IF_ERROR(draft_.Add({Part::Kind::kWire, state.line, output, {state.inputs[i]}}));
      cut[k].pins.push_back(output);
    }
  }
  return cut;
}

// In a netlist of gates a flip-flop is often a module of its own, and goes by the net it drives.
absl::Status RegisterDraft::AddState(Entry& entry, NamePool& names) {
  const int line = entry.part.line;
  const std::string own = entry.state;
  if (!absl::StrContains(own, ' ')) return draft_.AddInput({own, line});
  for (int level = 0; options_.exact_gates && level < kMaxNesting && outer_.contains(entry.state);
       ++level)
    entry.state = outer_.at(entry.state);
  if (!absl::StrContains(entry.state, ' ') && implicit_clock_.empty()) {
    draft_.ReplaceByInput(entry.state);
  } else {
    const std::string known = draft_.UserNameOf(entry.state);
    entry.state = FreshIn(draft_, names, WithSuffix(known.empty() ? own : known, ""));
    RETURN_IF_ERROR(draft_.AddInput({entry.state, line}));
  }
  return draft_.Add({Part::Kind::kWire, line, own, {entry.state}});
}

absl::Status RegisterDraft::AddStates(const Model& top) {
  NamePool names;
  for (const Port& port : top.outputs) names.Take(port.name);
  for (const Entry& entry : entries_) names.Take(entry.state);
  if (std::ranges::any_of(entries_,
                          [](const Entry& each) { return each.part.storage->clock.empty(); })) {
    implicit_clock_ = FreshIn(draft_, names, "clock");
    RETURN_IF_ERROR(draft_.AddInput({implicit_clock_, top.line}));
  }
  for (Entry& entry : entries_) {
    RETURN_IF_ERROR(AddState(entry, names));
    const auto require = [&](const std::string& net) { draft_.Require({net, entry.part.line}); };
    require(entry.data);
    require(entry.part.output);
    Storage(*entry.part.storage).ForEachRead(require);
  }
  return absl::OkStatus();
}

absl::StatusOr<FlipFlop> RegisterDraft::FlipFlopOf(const Entry& entry,
                                                   const Netlist& netlist) const {
  const Storage& storage = *entry.part.storage;
  const auto net = [&](const std::string& name) { return draft_.NetOf(name).value(); };
  FlipFlop flip_flop{.data = net(entry.data),
                     .clock = net(storage.clock.empty() ? implicit_clock_ : storage.clock),
                     .falling = storage.falling,
                     .initial = storage.initial,
                     .cell = entry.part.cell};
  if (!TraceToInput(netlist, flip_flop.clock, true)) {
    return Refuse(entry.part,
                  "has a gated or derived clock, and only flip-flops on an input port's "
                  "clock can be protected; write an enable instead; ",
                  kOrCut);
  }
  for (const Storage::Control& control : storage.controls) {
    if (TraceToConstant(netlist, net(control.net)) == !control.level) continue;
    const std::optional<bool> value =
        control.load.empty() ? control.value : TraceToConstant(netlist, net(control.load));
    if (flip_flop.reset || !value) {
      return Refuse(entry.part, value ? "is both set and reset" : "is loaded",
                    " asynchronously, and a "
                    "flip-flop may have only one asynchronous reset, to a constant; ",
                    kOrCut);
    }
    if (!TraceToInput(netlist, net(control.net), true)) {
      return Refuse(
          entry.part,
          "has an asynchronous reset that is no input port, and a fault in the "
          "logic that makes it could not be seen; protect the module that has it as a port; ",
          kOrCut);
    }
    flip_flop.reset = {net(control.net), control.level, *value};
  }
  if (flip_flop.cell == nullptr) return flip_flop;
  for (const std::string& pin : storage.pins) flip_flop.pins.push_back(net(pin));
  for (const Cell::Pin& pin : flip_flop.cell->outputs) {
    const std::string& name = pin.function == Cover{{"1"}} ? entry.part.output : storage.complement;
    const bool is_open =
        name.empty() ||
        std::ranges::count(std::span(flip_flop.pins).subspan(storage.pins.size()), net(name)) > 0;
    flip_flop.pins.push_back(is_open ? kNoNet : net(name));
  }
  return flip_flop;
}

absl::Status RegisterDraft::MarkClockTree(Netlist& netlist) const {
  const Net clock = ClockOf(netlist).input;
  const std::vector<bool> is_logic = NetsFeeding(netlist, LogicEnds(netlist));
  std::vector<Net> controls;
  bool resets = false;
  for (const FlipFlop& flip_flop : netlist.flip_flops) {
    controls.insert(controls.end(), flip_flop.pins.begin(),
                    flip_flop.pins.begin() +
                        (flip_flop.cell != nullptr ? std::ssize(flip_flop.cell->inputs) : 0));
    if (!flip_flop.reset) continue;
    controls.push_back(flip_flop.reset->net);
    resets = resets || AsynchronousResetOf(netlist, flip_flop).value().input == clock;
  }
  if (is_logic[clock] || resets) {
    return ErrorIn(source_, entries_[0].part.line, "the clock ", Quoted(netlist.NameOf(clock)),
                   " is also read as data or as a reset, so a cycle would not be one step; ",
                   kOrCut);
  }
  const std::vector<bool> controlling = NetsFeeding(netlist, controls);
  std::vector<bool> follows_clock(netlist.net_count());
  follows_clock[clock] = true;
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    Node& node = netlist.nodes[net - netlist.input_count()];
    follows_clock[net] =
        std::ranges::any_of(node.fanins, [&](Net fanin) { return follows_clock[fanin]; });
    node.is_ideal =
        !node.fanins.empty() && (follows_clock[net] || (controlling[net] && !is_logic[net]));
  }
  return absl::OkStatus();
}

absl::Status RegisterDraft::Connect(Netlist& netlist) {
  if (entries_.empty()) return absl::OkStatus();
  std::ranges::sort(entries_, {},
                    [&](const Entry& entry) { return draft_.NetOf(entry.state).value(); });
  netlist.flip_flops.resize(entries_.size());
  netlist.has_implicit_clock = !implicit_clock_.empty();
  for (size_t k = 0; k < entries_.size(); ++k) {
    ASSIGN_OR_RETURN(netlist.flip_flops[k], FlipFlopOf(entries_[k], netlist));
    const FlipFlop& flip_flop = netlist.flip_flops[k];
    const InputLevel own = TraceToInput(netlist, flip_flop.clock, !flip_flop.falling).value();
    const InputLevel first = ClockOf(netlist);
    if (own == first) continue;
    const auto edge = [&](InputLevel clock) {
      return absl::StrCat(clock.level ? "the rising" : "the falling", " edge of ",
                          Quoted(netlist.NameOf(clock.input)));
    };
    return Refuse(entries_[k].part, "takes ", edge(own), ", but ",
                  Quoted(netlist.NameOf(netlist.StateOf(0))), " takes ", edge(first),
                  ", and only one edge of one clock can be protected; ", kOrCut);
  }
  return MarkClockTree(netlist);
}

}  // namespace tscgrid
