#include "common/search/rewiring/network.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace tscgrid {
namespace {

enum : uint8_t { kInPlace, kToPlace, kPlaced };

// Room to grow, in whole vectors of a SlotSet.
int SlotsFor(const Circuit& circuit) {
  const int wanted =
      circuit.signal_count() + circuit.gate_count() / 8 + 3 * Network::kRoomForChange;
  return std::min((wanted + 511) / 512 * 512,
                  circuit.signal_count() < kMaxSlots ? kMaxSlots : UINT16_MAX);
}

}  // namespace

Network::Network(const GroupedCircuit& circuit, uint64_t open_groups)
    : inputs_(circuit.logic.inputs),
      group_count_(static_cast<int>(circuit.groups.size())),
      locked_(circuit.logic.locked),
      locked_roles_(circuit.logic.roles),
      open_groups_(open_groups),
      gates_(SlotsFor(circuit.logic)),
      roles_(gates_.size()),
      bindings_(gates_.size()),
      first_output_(gates_.size(), -1),
      next_output_(circuit.logic.outputs.size()),
      saved_index_(gates_.size(), -1),
      marks_(gates_.size()) {
  const Circuit& logic = circuit.logic;
  for (Ordering& ordering : orderings_) {
    ordering.order.resize(gates_.size());
    ordering.position.resize(gates_.size());
  }
  for (int slot = slots() - 1; slot >= logic.first_free_gate(); --slot) free_.push_back(slot);
  std::vector<Literal> literals;
  for (int slot = 0; slot < logic.first_free_gate(); ++slot) {
    literals.emplace_back(slot);
    Touch(slot).live = true;
    if (!IsGate(slot)) continue;
    const Gate& gate = logic.GateOf(slot);
    gates_[slot] = {static_cast<Slot>(gate.a), static_cast<Slot>(gate.b),
                    static_cast<uint8_t>(gate.function), true};
    roles_[slot] = logic.RoleOf(slot);
    bindings_[slot] = gate.binding;
    ++gates_[gate.a].readers;
    ++gates_[gate.b].readers;
    ++totals_.gates;
    added_.push_back(slot);
  }
  for (int signal = logic.first_free_gate(); signal < logic.signal_count(); ++signal) {
    const Gate& gate = logic.GateOf(signal);
    literals.push_back(Add(gate.Rewired(literals[gate.a], literals[gate.b])));
  }
  for (const Literal output : logic.outputs) {
    outputs_.push_back(literals[output.signal()] ^ output.inverted());
    ++gates_[outputs_.back().signal()].readers;
  }
  for (int group = 0; group < group_count_; ++group) {
    Toggle(group, Literal(kZero, circuit.groups[group].parity));
    for (const Signal check : circuit.groups[group].checks) Toggle(group, literals[check]);
  }
  LinkOutputs();
  Sweep();
  Sort();
  Commit();
}

GroupedCircuit Network::Export(std::vector<Signal>* slots) const {
  GroupedCircuit result{.logic = {.inputs = inputs_, .locked = locked_, .roles = locked_roles_}};
  Circuit& logic = result.logic;
  std::vector<Signal> signals(gates_.size());
  std::iota(signals.begin(), signals.end(), 0);
  const auto add = [&](Slot slot) {
    const SlotGate& gate = gates_[slot];
    signals[slot] =
        logic.Add({signals[gate.a], signals[gate.b], gate.function, bindings_[slot]}).signal();
    if (slots != nullptr) slots->push_back(slot);
  };
  if (slots != nullptr) slots->assign(signals.begin(), signals.begin() + logic.first_gate());
  for (int slot = logic.first_gate(); slot < logic.first_free_gate(); ++slot) add(slot);
  for (const Slot slot : order()) {
    if (IsFree(slot)) add(slot);
  }
  for (const Literal output : outputs_)
    logic.outputs.emplace_back(signals[output.signal()], output.inverted());
  result.groups.resize(std::max<int>(group_count_, std::bit_width(totals_.used_groups)));
  for (size_t group = 0; group < result.groups.size(); ++group) {
    std::vector<Signal>& checks = result.groups[group].checks;
    for (const Slot check : checks_[group]) checks.push_back(signals[check]);
    std::ranges::sort(checks);
    result.groups[group].parity = (totals_.parities >> group & 1) != 0;
  }
  return result;
}

SlotGate& Network::Touch(Slot slot) {
  if (saved_index_[slot] < 0) {
    saved_index_[slot] = static_cast<int>(saved_.size());
    saved_.push_back({slot, gates_[slot]});
  }
  return gates_[slot];
}

void Network::Release(Slot slot) {
  if (--Touch(slot).readers == 0) unused_.push_back(slot);
}

void Network::Remove(Slot gate) {
  SlotGate& own = Touch(gate);
  own.live = false;
  --totals_.gates;
  Release(own.a);
  Release(own.b);
}

Literal Network::Add(Function f, Literal a, Literal b) { return Add(Gate::Of(f, a, b)); }

Literal Network::Add(const Gate& gate) {
  if (const std::optional<Literal> folded = FoldGate(gate)) return *folded;
  const Slot slot = free_.back();
  free_.pop_back();
  bindings_[slot] = gate.binding;
  Touch(slot) = {static_cast<Slot>(gate.a), static_cast<Slot>(gate.b),
                 static_cast<uint8_t>(gate.function), true};
  ++Touch(gate.a).readers;
  ++Touch(gate.b).readers;
  ++totals_.gates;
  added_.push_back(slot);
  unused_.push_back(slot);
  return Literal(slot);
}

void Network::Redefine(Slot gate, Function f, Literal a, Literal b) {
  const Gate next = Gate::Of(f, a, b);
  SlotGate& own = Touch(gate);
  ++Touch(next.a).readers;
  ++Touch(next.b).readers;
  Release(own.a);
  Release(own.b);
  own.a = next.a;
  own.b = next.b;
  own.function = next.function;
  if (const std::optional<Literal> folded = FoldGate(next)) Replace(gate, *folded);
}

void Network::Reconnect(Slot reader, Slot from, Literal to) {
  SlotGate& own = Touch(reader);
  own.function = AbsorbInversions(own.function, own.a == from && to.inverted(),
                                  own.b == from && to.inverted());
  for (Slot* const pin : {&own.a, &own.b}) {
    if (*pin != from) continue;
    *pin = to.signal();
    ++Touch(to.signal()).readers;
    Release(from);
  }
}

// Readers are first all rewired and then folded, so that none is ever given a signal that has gone.
void Network::Replace(Slot gate, Literal by) {
  const Slot slot = by.signal();
  if (!Before(slot).live && UsesOf(slot) == 0) {
    const SlotGate fresh = gates_[slot];
    return Redefine(gate, fresh.function ^ (by.inverted() ? 0xf : 0), Literal(fresh.a),
                    Literal(fresh.b));
  }
  for (uint64_t rest = gates_[gate].groups; rest != 0; rest &= rest - 1) {
    Toggle(std::countr_zero(rest), Literal(gate));
    Toggle(std::countr_zero(rest), by);
  }
  for (int output = 0; output < std::ssize(outputs_) && gates_[gate].readers > 0; ++output) {
    if (outputs_[output].signal() == gate) Redirect(output, by ^ outputs_[output].inverted());
  }
  std::vector<Slot> folding;
  const auto rewire = [&](Slot reader) {
    const SlotGate& old = gates_[reader];
    if ((old.a != gate && old.b != gate) || !old.live) return;
    Reconnect(reader, gate, by);
    if ((old.a == old.b && ReadsB(old.function)) || slot == kZero) folding.push_back(reader);
  };
  for (const Slot reader : added_) rewire(reader);
  for (size_t i = 0; i < now_->size && gates_[gate].readers > 0; ++i) rewire(now_->order[i]);
  unused_.push_back(gate);
  for (const Slot reader : folding) {
    const SlotGate& own = gates_[reader];
    if (UsesOf(reader) > 0) Replace(reader, FoldGate({own.a, own.b, own.function}).value());
  }
}

void Network::Redirect(int output, Literal driver) {
  const auto is_output = [&](const auto& entry) { return entry.first == output; };
  if (std::ranges::none_of(redirected_, is_output))
    redirected_.emplace_back(output, outputs_[output]);
  ++Touch(driver.signal()).readers;
  Release(outputs_[output].signal());
  outputs_[output] = driver;
}

void Network::CountCheck(int group, int change) {
  const uint64_t bit = uint64_t{1} << group;
  totals_.checks += change;
  const int size = group_sizes_[group] += change;
  totals_.pairs = (totals_.pairs & ~bit) | (size == 2 ? bit : 0);
  if (size != (change > 0 ? 1 : 0)) return;
  totals_.used_groups ^= bit;
  if ((open_groups_ & bit) == 0) totals_.groups += change;
}

void Network::Toggle(int group, Literal literal) {
  const uint64_t bit = uint64_t{1} << group;
  if (literal.inverted()) totals_.parities ^= bit;
  if (literal.signal() == kZero) return;
  CountCheck(group, ((Touch(literal.signal()).groups ^= bit) & bit) != 0 ? 1 : -1);
  unused_.push_back(literal.signal());
}

void Network::Sweep() {
  while (!unused_.empty()) {
    const Slot slot = unused_.back();
    unused_.pop_back();
    const SlotGate gate = gates_[slot];
    if (gate.readers > 0 || !gate.live || !IsFree(slot)) continue;
    if (gate.groups != 0) {
      if (!IsLinear(gate.function) || !std::has_single_bit(gate.groups)) continue;
      const int group = std::countr_zero(gate.groups);
      Toggle(group, Literal(slot, ValueAt(gate.function, 0)));
      Toggle(group, Literal(gate.a));
      if (gate.a != gate.b) Toggle(group, Literal(gate.b));
    }
    Remove(slot);
  }
}

// What a changed gate reads is pulled in ahead of it. No gate moves later, so the others stay
// right.
void Network::Place(Slot gate, Ordering& next) {
  if (marks_[gate] == kPlaced) return;
  marks_[gate] = kPlaced;
  pulled_.push_back(gate);
  if (!gates_[gate].live) return;
  for (const Slot input : {gates_[gate].a, gates_[gate].b}) {
    const size_t position = next.position[input];
    if (IsGate(input) && (position >= next.size || next.order[position] != input))
      Place(input, next);
  }
  next.position[gate] = next.size;
  next.order[next.size++] = gate;
}

void Network::Sort() {
  Ordering& next = orderings_[now_ == orderings_.data() ? 1 : 0];
  size_t first = now_->size;
  for (const auto& [slot, old] : saved_) {
    if (!IsGate(slot) || (gates_[slot].live && !IsRedefined(slot)) || !old.live) continue;
    marks_[slot] = kToPlace;
    first = std::min<size_t>(first, now_->position[slot]);
  }
  std::copy_n(now_->order.begin(), first, next.order.begin());
  next.position = now_->position;
  const Slot* const old_order = now_->order.data();
  const uint8_t* const marks = marks_.data();
  Slot* const order = next.order.data();
  uint16_t* const position = next.position.data();
  size_t size = first;
  for (size_t i = first, end = now_->size; i < end; ++i) {
    const Slot slot = old_order[i];
    if (marks[slot] == kInPlace) [[likely]] {
      position[slot] = size;
      order[size++] = slot;
    } else {
      next.size = size;
      Place(slot, next);
      size = next.size;
    }
  }
  next.size = size;
  for (const Slot slot : added_) Place(slot, next);
  for (const Slot slot : pulled_) marks_[slot] = kInPlace;
  pulled_.clear();
  now_ = &next;
  sorted_ = true;
  if (!redirected_.empty()) LinkOutputs();
}

void Network::LinkOutputs() {
  for (const Slot slot : linked_) first_output_[slot] = -1;
  linked_.clear();
  for (size_t output = 0; output < outputs_.size(); ++output) {
    linked_.push_back(outputs_[output].signal());
    next_output_[output] = std::exchange(first_output_[linked_.back()], output);
  }
}

void Network::Commit() {
  for (const auto& [slot, old] : saved_) {
    const SlotGate& gate = gates_[slot];
    saved_index_[slot] = -1;
    if (!gate.live) free_.push_back(slot);
    if (slot != kZero && slot < kMaxSlots && roles_[slot] <= LockRole::kLocked)
      gate.live ? readable_.Add(slot) : readable_.Remove(slot);
    for (uint64_t rest = gate.groups ^ old.groups; rest != 0; rest &= rest - 1) {
      std::vector<Slot>& checks = checks_[std::countr_zero(rest)];
      if (std::erase(checks, slot) == 0) checks.push_back(slot);
    }
  }
  committed_ = totals_;
  saved_.clear();
  redirected_.clear();
  added_.clear();
  sorted_ = false;
}

void Network::Undo() {
  for (const auto& [slot, old] : saved_) {
    for (uint64_t rest = gates_[slot].groups ^ old.groups; rest != 0; rest &= rest - 1)
      group_sizes_[std::countr_zero(rest)] += (old.groups & rest & -rest) != 0 ? 1 : -1;
    gates_[slot] = old;
    saved_index_[slot] = -1;
  }
  free_.insert(free_.end(), added_.rbegin(), added_.rend());
  for (const auto& [output, driver] : redirected_) outputs_[output] = driver;
  if (sorted_) now_ = &orderings_[now_ == orderings_.data() ? 1 : 0];
  if (sorted_ && !redirected_.empty()) LinkOutputs();
  totals_ = committed_;
  saved_.clear();
  redirected_.clear();
  added_.clear();
  unused_.clear();
  sorted_ = false;
}

}  // namespace tscgrid
