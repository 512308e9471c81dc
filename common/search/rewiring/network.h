// A circuit that is changed in place, one transaction at a time. Each signal keeps its slot for
// life, so what is known about it stays valid while the circuit changes around it.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "common/circuit/grouped_circuit.h"
#include "common/sim/row_kernels.h"

namespace tscgrid {

// A change is made by the calls from Add to Toggle, and then Sweep. Now size() is right. Sort makes
// order() right too. Commit or Undo ends the change, and Undo may come at any time.
//
// Literals here name slots. Slot 0 is the constant, and the inputs follow it.
class Network {
 public:
  // Slots that one change may need.
  static constexpr int kRoomForChange = 24;

  struct Saved {
    Slot slot;
    SlotGate gate;
  };

  // `circuit` has at most kMaxWindowGroups groups, and fewer signals than there are Slots. The
  // groups with a bit in `open_groups` have more checks elsewhere, so they can neither merge nor
  // vanish.
  Network(const GroupedCircuit& circuit, uint64_t open_groups);

  // Every group keeps its index, even if it is empty.
  // `slots`, unless it is null, gets the slot of each signal.
  GroupedCircuit Export(std::vector<Signal>* slots = nullptr) const;

  int inputs() const { return inputs_; }
  int slots() const { return static_cast<int>(gates_.size()); }
  bool has_room() const { return std::ssize(free_) >= kRoomForChange; }
  bool IsGate(Slot slot) const { return slot > inputs_; }
  const SlotGate& operator[](Slot slot) const { return gates_[slot]; }
  const SlotGate* gates() const { return gates_.data(); }
  LockRole RoleOf(Slot slot) const { return roles_[slot]; }
  bool IsFree(Slot slot) const { return IsGate(slot) && roles_[slot] == LockRole::kFree; }
  int UsesOf(Slot slot) const { return gates_[slot].readers + std::popcount(gates_[slot].groups); }

  // The gates, each after those that it reads.
  std::span<const Slot> order() const { return {now_->order.data(), now_->size}; }
  int PositionOf(Slot gate) const { return now_->position[gate]; }

  const std::vector<Literal>& outputs() const { return outputs_; }
  const int16_t* first_output() const { return first_output_.data(); }
  const int16_t* next_output() const { return next_output_.data(); }

  uint64_t open_groups() const { return open_groups_; }
  uint64_t used_groups() const { return totals_.used_groups | open_groups_; }
  // As of the last Commit.
  const std::vector<Slot>& ChecksOf(int group) const { return checks_[group]; }
  // The signals that a new gate may read, as of the last Commit, among the first kMaxSlots.
  const SlotSet& readable() const { return readable_; }
  bool IsReadable(Slot slot) const { return readable_.Has(slot); }

  // Gates, checks and two-rail cells. It differs from the finished circuit's by a constant.
  int size() const {
    return totals_.gates + totals_.checks + (kTwoRailCellGates - 2) * totals_.groups;
  }

  int checks() const { return totals_.checks; }
  int closed_groups() const { return totals_.groups; }  // Those that are used and not open.
  uint64_t closed_pairs() const { return totals_.pairs & ~open_groups_; }  // With two checks.
  uint64_t parities() const { return totals_.parities; }
  // The one that the gate was added with.
  Binding FirstBindingOf(Slot gate) const { return bindings_[gate]; }

  // A gate with a constant or repeated input is folded away, here and in all that follows.
  Literal Add(Function f, Literal a, Literal b);
  // A buffer that stays.
  Literal AddRepeater(Slot input) { return Add(Gate::Repeater(kBuffer, input)); }
  // Gives one reader another signal on each pin that reads `from`.
  void Reconnect(Slot reader, Slot from, Literal to);
  // `by` does not depend on `gate`.
  void Replace(Slot gate, Literal by);
  void Redefine(Slot gate, Function f, Literal a, Literal b);
  void Redirect(int output, Literal driver);
  // Adds the literal to the XOR of a group, which cancels it if it is there already.
  void Toggle(int group, Literal literal);

  // Removes what nothing uses, and turns an XOR that is only a check into checks of its inputs.
  void Sweep();
  void Sort();
  void Commit();
  void Undo();

  // The slots whose gate, readers or groups the change has touched, as they were before it.
  std::span<const Saved> saved() const { return saved_; }
  const SlotGate& Before(Slot slot) const {
    return saved_index_[slot] < 0 ? gates_[slot] : saved_[saved_index_[slot]].gate;
  }
  bool IsRedefined(Slot slot) const {
    const SlotGate& old = Before(slot);
    const SlotGate& now = gates_[slot];
    return now.live &&
           (!old.live || old.a != now.a || old.b != now.b || old.function != now.function);
  }
  // Outputs that the change has redirected, each once with its old driver.
  std::span<const std::pair<int, Literal>> redirected() const { return redirected_; }
  uint64_t flipped_parities() const { return totals_.parities ^ committed_.parities; }

 private:
  struct Totals {
    int gates = 0;
    int checks = 0;
    int groups = 0;  // Those that are used and not open.
    uint64_t used_groups = 0;
    uint64_t parities = 0;
    uint64_t pairs = 0;
  };

  struct Ordering {
    std::vector<Slot> order;
    std::vector<uint16_t> position;  // By slot.
    size_t size = 0;
  };

  Literal Add(const Gate& gate);
  SlotGate& Touch(Slot slot);
  void Release(Slot slot);
  void Remove(Slot gate);
  void CountCheck(int group, int change);
  void Place(Slot gate, Ordering& next);
  void LinkOutputs();

  int inputs_;
  int group_count_;
  int locked_;
  std::vector<LockRole> locked_roles_;
  uint64_t open_groups_;
  std::vector<SlotGate> gates_;
  std::vector<LockRole> roles_;
  std::vector<Binding> bindings_;
  std::vector<Literal> outputs_;
  std::vector<int16_t> first_output_;
  std::vector<int16_t> next_output_;
  std::vector<Slot> linked_;  // The slots that have a first output.
  std::vector<Slot> free_;
  Totals totals_;
  std::array<int, kMaxWindowGroups> group_sizes_{};
  std::array<std::vector<Slot>, kMaxWindowGroups> checks_;
  SlotSet readable_{};
  std::array<Ordering, 2> orderings_;
  Ordering* now_ = orderings_.data();

  // Of the change under way.
  Totals committed_;
  std::vector<Saved> saved_;
  std::vector<int> saved_index_;  // By slot, or -1.
  std::vector<std::pair<int, Literal>> redirected_;
  std::vector<Slot> added_;
  std::vector<Slot> unused_;  // Gates that may have lost their last use.
  bool sorted_ = false;
  std::vector<uint8_t> marks_;  // By slot, for Sort.
  std::vector<Slot> pulled_;
};

}  // namespace tscgrid
