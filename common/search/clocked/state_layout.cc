#include "common/search/clocked/state_layout.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/base/status.h"
#include "common/circuit/clocking.h"
#include "common/search/clocked/flip_flop_cells.h"

namespace tscgrid {

StateLayout::StateLayout(const Specification& specification, const CellMapper* cells,
                         StateCode code)
    : specification_(&specification),
      cells_(cells),
      code_(std::move(code)),
      starts_from_initial_values_(StartsFromInitialValues(specification)) {
  const Netlist& function = specification.function;
  std::vector<bool> is_left_out(function.port_count());
  is_left_out[ClockOf(function).input] = true;
  for (const FlipFlop& flip_flop : function.flip_flops) {
    if (const std::optional<InputLevel> reset = AsynchronousResetOf(function, flip_flop))
      is_left_out[reset->input] = true;
  }
  std::vector<Net> ends = LogicEnds(function);
  const std::vector<bool> is_gate = GateNets(function);
  for (Net net = 0; net < function.net_count(); ++net) {
    if (is_gate[net]) ends.push_back(net);
  }
  const std::vector<bool> is_read = NetsFeeding(function, ends);
  for (Net port = 0; port < function.port_count(); ++port) {
    if (is_read[port] || !is_left_out[port]) ports_.push_back(port);
  }
}

// Cells are taken to power up at 0, so with no reset each holds what starts so.
absl::Status StateLayout::AddBit(Bit bit, bool may_invert,
                                 const std::shared_ptr<const Cell>& given) {
  if (cells_ != nullptr) {
    FlipFlopChoice choice{given};
    if (given == nullptr) {
      ASSIGN_OR_RETURN(
          choice,
          ChooseFlipFlop(*cells_, ClockOf(specification_->function).level,
                         bit.reset ? std::optional(bit.reset_value) : std::nullopt, may_invert));
    }
    bit.cell = std::move(choice.cell);
    bit.is_inverted = choice.inverts || (starts_from_initial_values_ && bit.initial);
    if (bit.is_inverted && !may_invert)
      return BadInput(
          "flip-flop '", bit.name,
          "' starts at 1, which a cell cannot, and --locked keeps it from being inverted");
    bit.reset_value ^= bit.is_inverted;
    bit.initial ^= bit.is_inverted;
  }
  bits_.push_back(std::move(bit));
  return absl::OkStatus();
}

absl::Status StateLayout::AddCheckBit(int part, bool has_several, NamePool& names) {
  Bit check{names.Fresh(has_several
                            ? absl::StrCat("state_parity[", part - StateCode::kFirstCheckBit, "]")
                            : "state_parity")};
  for (int k = 0; k < std::ssize(bits_); ++k) {
    if (bits_[k].source < 0 || code_.parts[bits_[k].source] != part) continue;
    if (check.members.empty()) check.reset = bits_[k].reset;
    if (check.reset != bits_[k].reset) return BadInput("a check bit must have one reset");
    check.members.push_back(k);
    check.reset_value ^= bits_[k].reset_value;
    check.initial ^= bits_[k].initial;
  }
  return check.members.empty() ? BadInput("a check bit has nothing to check")
                               : AddBit(std::move(check), true, nullptr);
}

absl::StatusOr<StateLayout> StateLayout::Of(const Specification& specification, bool locked,
                                            const CellMapper* cells, StateCode code) {
  const Netlist& function = specification.function;
  const bool is_recoded = code.is_recoded();
  if ((!is_recoded && code.parts.size() != function.flip_flops.size()) ||
      (locked && (is_recoded || std::ranges::count(code.parts, StateCode::kDropped) > 0)))
    return BadInput("the genotype's flip-flops do not fit the specification");
  StateLayout layout(specification, cells, std::move(code));
  const std::vector<int>& parts = layout.code_.parts;
  NamePool names;
  for (Net net = 0; net < function.net_count(); ++net) names.Take(function.NameOf(net));
  int last_part = 0;
  for (int source = 0; source < std::ssize(parts); ++source) {
    last_part = std::max(last_part, parts[source]);
    if (parts[source] == StateCode::kDropped) continue;
    const FlipFlop& given = function.flip_flops[is_recoded ? 0 : source];
    if (given.cell != nullptr && !given.cell->storage.value().data)
      return BadInput("--locked cannot keep a ", given.cell->name,
                      ", which has logic inside; map the netlist to plain D flip-flops");
    Bit bit{.name = is_recoded ? names.Fresh(absl::StrCat("state_code[", source, "]"))
                               : function.NameOf(function.StateOf(source)),
            .source = source,
            .reset = AsynchronousResetOf(function, given),
            .reset_value = !is_recoded && given.reset && given.reset->value,
            .initial = is_recoded ? (layout.code_.initial_code >> source & 1) != 0
                                  : given.initial.value_or(false)};
    RETURN_IF_ERROR(layout.AddBit(std::move(bit), !locked, given.cell));
    if (Bit& added = layout.bits_.back(); added.is_inverted && !is_recoded)
      added.name = names.Fresh(WithSuffix(added.name, "_n"));
  }
  for (int part = StateCode::kFirstCheckBit; part <= last_part; ++part)
    RETURN_IF_ERROR(layout.AddCheckBit(part, last_part > StateCode::kFirstCheckBit, names));
  return layout;
}

Netlist StateLayout::Attach(Netlist logic) const {
  const Netlist& function = specification_->function;
  const std::vector<bool> is_gate = GateNets(logic);
  std::vector<Net> moved = ports_;
  moved.resize(logic.net_count());
  std::iota(moved.begin() + std::ssize(ports_), moved.end(), function.port_count());
  std::vector<bool> kept(function.port_count() + logic.net_count() - ports_.size(), true);
  const InputLevel clock = ClockOf(function);
  const auto data = logic.outputs.begin() + function.output_count();
  for (int k = 0; k < std::ssize(bits_); ++k) {
    const Bit& bit = bits_[k];
    // A wire onto an output would be a gate before a flip-flop.
    Net driver = data[k];
    if (driver >= logic.input_count() && !is_gate[driver] && !logic.NodeOf(driver).fanins.empty())
      kept[moved[std::exchange(driver, logic.NodeOf(driver).fanins[0])]] = false;
    FlipFlop& own = logic.flip_flops.emplace_back(
        FlipFlop{.data = driver, .falling = !clock.level, .cell = bit.cell});
    if (starts_from_initial_values_ && cells_ == nullptr) own.initial = bit.initial;
  }
  logic.outputs.erase(data, data + std::ssize(bits_));
  RenumberNets(moved, logic);
  logic.inputs = function.PortNames();
  for (size_t k = 0; k < bits_.size(); ++k) {
    logic.inputs.push_back(bits_[k].name);
    logic.flip_flops[k].clock = clock.input;
    if (const std::optional<InputLevel>& reset = bits_[k].reset)
      logic.flip_flops[k].reset = {reset->input, reset->level, bits_[k].reset_value};
  }
  logic.has_implicit_clock = function.has_implicit_clock && !bits_.empty();
  KeepNodes(kept, logic);
  if (cells_ != nullptr) ConnectFlipFlopCells(*cells_, logic);
  return logic;
}

}  // namespace tscgrid
