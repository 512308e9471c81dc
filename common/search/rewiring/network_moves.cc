#include "common/search/rewiring/network_moves.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

constexpr size_t kMostNeighbouringReaders = 8;  // Those of a select line are all over the circuit.
constexpr int kMostFocusTries = 1000;           // Every gate in focus may have gone.
constexpr int kMostRegionCopies = 8;
constexpr int kMostHiddenCopies = Network::kRoomForChange - kMostRegionCopies - 2;

int RandomBitOf(uint64_t bits, Random& random) {
  for (int skip = random.Below(std::popcount(bits)); skip > 0; --skip) bits &= bits - 1;
  return std::countr_zero(bits);
}

}  // namespace

NetworkMoves::NetworkMoves(Network& network, Sample& sample, const RowKernels& kernels,
                           Random& random, bool state_parity)
    : network_(network),
      state_parity_(state_parity),
      values_(sample.values()),
      random_(random),
      search_(network, sample, kernels, random),
      masks_(values_.chunks(), 2),
      in_focus_(network.slots(), 1) {}

void NetworkMoves::Focus(int gates) {
  std::vector<std::vector<Slot>> readers(network_.slots());
  for (const Slot gate : network_.order()) {
    readers[network_[gate].a].push_back(gate);
    readers[network_[gate].b].push_back(gate);
  }
  std::ranges::fill(in_focus_, 0);
  std::vector<Slot> queue;
  const auto visit = [&](Slot slot) {
    if (std::exchange(in_focus_[slot], 1) == 0) queue.push_back(slot);
  };
  for (size_t i = 0; std::ssize(queue) < std::min<int>(gates, network_.order().size()); ++i) {
    while (i == queue.size()) visit(random_.Pick(network_.order()));
    const Slot slot = queue[i];
    if (network_.IsGate(slot)) {
      visit(network_[slot].a);
      visit(network_[slot].b);
    }
    if (readers[slot].size() <= kMostNeighbouringReaders)
      std::ranges::for_each(readers[slot], visit);
  }
}

void NetworkMoves::Commit() {
  for (const auto& [slot, old] : network_.saved()) in_focus_[slot] |= old.live ? 0 : 1;
}

Slot NetworkMoves::AnyGate() {
  Slot gate = random_.Pick(network_.order());
  for (int tries = 0; in_focus_[gate] == 0 && tries < kMostFocusTries; ++tries)
    gate = random_.Pick(network_.order());
  return gate;
}

// Mostly one that checks the gate or its inputs. Now and then it is a new group.
int NetworkMoves::AnyGroup(Slot near) {
  const SlotGate& gate = network_[near];
  const uint64_t used = network_.used_groups();
  if (used == 0 || (~used != 0 && random_.Chance(tuning::kNewGroupChance)))
    return std::countr_one(used);
  const uint64_t own = gate.groups | network_[gate.a].groups | network_[gate.b].groups;
  return RandomBitOf(own != 0 && random_.Chance(tuning::kNearGroupChance) ? own : used, random_);
}

// Outside its masks, a gate's value reaches neither an output nor the alarm.
void NetworkMoves::TargetGate(Slot gate, bool with_alarm) {
  search_.Begin();
  values_.TraceCones({&gate, 1});
  for (const Slot slot : values_.Flip(gate, 0, masks_[0], masks_[1])) search_.Exclude(slot);
  const uint64_t* const value = values_[gate];
  const uint64_t* const wrong = masks_[0];
  const uint64_t* const alarm = masks_[1];
  uint64_t* const on = search_.on();
  uint64_t* const off = search_.off();
  for (int i = 0, chunks = values_.chunks(); i < chunks; ++i) {
    const uint64_t care = wrong[i] | (alarm[i] & Spread(with_alarm));
    on[i] = care & value[i];
    off[i] = care & ~value[i];
  }
  search_.FavourInputsOf(gate);
  search_.Avoid(network_[gate].a, network_[gate].b);
}

// The gates that only this one needs, and that go with it. Returns their number, with itself.
int NetworkMoves::ExcludeOwnCone(Slot gate) {
  int count = 1;
  search_.Exclude(gate);
  for (const Slot input : {network_[gate].a, network_[gate].b}) {
    if (network_.IsFree(input) && network_.UsesOf(input) == 1) count += ExcludeOwnCone(input);
  }
  return count;
}

// An XOR of two checks is free, since their group needs that XOR anyway.
void NetworkMoves::CheckNewXors() {
  for (size_t i = 0; i < network_.saved().size(); ++i) {
    const Slot slot = network_.saved()[i].slot;
    const SlotGate& gate = network_[slot];
    const uint64_t shared = network_[gate.a].groups & network_[gate.b].groups;
    if (shared != 0 && IsLinear(gate.function) && gate.a != gate.b && network_.IsRedefined(slot) &&
        network_.UsesOf(slot) > 0 && random_.Chance(tuning::kCheckXorChance)) {
      ToggleTwin(slot, std::countr_zero(shared));
    }
  }
}

bool NetworkMoves::Resubstitute(Slot gate, int slack) {
  if (!network_.IsFree(gate)) return false;
  TargetGate(gate, true);
  int most = random_.Chance(tuning::kResubstituteTwoChance) ? 2 : 1;
  int least = random_.Weighted(tuning::kRewiringLeastWeights);
  if (random_.Chance(tuning::kAvoidOwnConeChance)) {
    most = std::min(ExcludeOwnCone(gate) + slack, Resubstitution::kMaxNewGates);
    least = 0;
  }
  for (int new_gates = least; new_gates <= std::max(least, most); ++new_gates) {
    if (const std::optional<Literal> found = search_.Find(new_gates)) {
      network_.Replace(gate, *found);
      if (network_.used_groups() != 0) CheckNewXors();
      return true;
    }
  }
  return false;
}

// An output is freer than the gate that drives it, and may be computed from that gate's fan-out.
bool NetworkMoves::RedirectOutput() {
  if (network_.outputs().empty()) return false;
  const int output = random_.Below(network_.outputs().size());
  const Literal driver = network_.outputs()[output];
  if (!network_.IsFree(driver.signal()) || in_focus_[driver.signal()] == 0) return false;
  search_.Begin();
  for (int i = 0; i < values_.chunks(); ++i) {
    const uint64_t value = values_[driver.signal()][i] ^ Spread(driver.inverted());
    search_.on()[i] = values_.care(output)[i] & value;
    search_.off()[i] = values_.care(output)[i] & ~value;
  }
  search_.FavourInputsOf(driver.signal());
  search_.Exclude(driver.signal());
  for (int new_gates = 0; new_gates <= 1; ++new_gates) {
    if (const std::optional<Literal> found = search_.Find(new_gates)) {
      network_.Redirect(output, *found);
      return true;
    }
  }
  return false;
}

// Only the XOR of a group matters, so a few of its checks can give way to whatever has their XOR.
// With `adds_first`, that gate counts as one of them even if it is no check, and so becomes one.
bool NetworkMoves::RestateChecks(Slot first, bool adds_first) {
  if (network_.used_groups() == 0) return false;
  const int group = RandomBitOf(
      network_[first].groups != 0 ? network_[first].groups : network_.used_groups(), random_);
  const std::vector<Slot>& checks = network_.ChecksOf(group);
  if (checks.empty()) return false;
  // Checks that share an input are the likeliest to have a short sum.
  slots_.assign(1, adds_first || network_[first].groups != 0 ? first : random_.Pick(checks));
  const auto related = [&](Slot x, Slot y) {
    const SlotGate& p = network_[x];
    const SlotGate& q = network_[y];
    return p.a == y || p.b == y || q.a == x || q.b == x ||
           (p.a != kZero && (p.a == q.a || p.a == q.b || p.b == q.a || p.b == q.b));
  };
  for (int more = random_.Weighted(tuning::kRestateCheckWeights); more > 0; --more) {
    const Slot anchor = random_.Pick(slots_);
    Slot check = random_.Pick(checks);
    if (random_.Chance(tuning::kRelatedCheckChance)) {
      int seen = 0;
      for (const Slot other : checks) {
        if (other != anchor && related(anchor, other) && random_.Below(++seen) == 0) check = other;
      }
    }
    if (std::ranges::count(slots_, check) == 0) slots_.push_back(check);
  }
  search_.Begin();
  for (int i = 0; i < values_.chunks(); ++i) {
    uint64_t sum = 0;
    for (const Slot check : slots_) sum ^= values_[check][i];
    search_.on()[i] = values_.applied()[i] & sum;
    search_.off()[i] = values_.applied()[i] & ~sum;
  }
  for (const Slot check : slots_) {
    search_.FavourInputsOf(check);
    search_.Exclude(check);
  }
  if (adds_first && random_.Chance(tuning::kAvoidOwnRegionChance)) ExcludeOwnCone(first);
  if (slots_.size() == 1 && !adds_first)
    search_.Avoid(network_[slots_[0]].a, network_[slots_[0]].b);
  const int most = random_.Chance(tuning::kRestateThreeChance) ? 3 : 2;
  for (int new_gates = random_.Weighted(tuning::kRestateLeastWeights); new_gates <= most;
       ++new_gates) {
    if (const std::optional<Literal> found = search_.Find(new_gates)) {
      for (const Slot check : slots_) network_.Toggle(group, Literal(check));
      network_.Toggle(group, *found);
      return true;
    }
  }
  return false;
}

// Changes a gate where only one group notices, and cancels that by one more check.
bool NetworkMoves::ShiftPrediction(Slot gate) {
  if (!network_.IsFree(gate) || network_.used_groups() == 0) return false;
  TargetGate(gate, false);
  uint64_t* const error = masks_[1];
  uint64_t freedom = 0;
  for (int i = 0; i < values_.chunks(); ++i) freedom |= error[i] & ~masks_[0][i];
  if (freedom == 0) return false;
  std::optional<Literal> replacement;
  for (int new_gates = random_.Below(2); new_gates <= 1 && !replacement; ++new_gates)
    replacement = search_.Find(new_gates);
  if (!replacement) return false;
  if (!network_.Before(replacement->signal()).live) values_.Evaluate(replacement->signal());
  for (int i = 0; i < values_.chunks(); ++i)
    error[i] &=
        values_[gate][i] ^ values_[replacement->signal()][i] ^ Spread(replacement->inverted());

  const int group = RandomBitOf(
      network_[gate].groups != 0 ? network_[gate].groups : network_.used_groups(), random_);
  const std::vector<Slot>& checks = network_.ChecksOf(group);
  search_.Avoid(kZero, kZero);
  for (int attempt = 0; attempt < tuning::kSampledShiftAttempts; ++attempt) {
    const Slot taken = attempt > 0 && !checks.empty() ? random_.Pick(checks) : kZero;
    if (taken != kZero && !search_.IsDivisor(taken)) continue;
    for (int i = 0; i < values_.chunks(); ++i) {
      search_.on()[i] = values_.applied()[i] & (error[i] ^ values_[taken][i]);
      search_.off()[i] = values_.applied()[i] & ~search_.on()[i];
    }
    search_.Retarget();
    for (int new_gates = 0; new_gates <= 1; ++new_gates) {
      if (const std::optional<Literal> mend = search_.Find(new_gates)) {
        network_.Toggle(group, Literal(taken));
        network_.Toggle(group, *mend);
        network_.Replace(gate, *replacement);
        return true;
      }
    }
  }
  return false;
}

// A gate and a twin on the same inputs, XORed with the right ones of those inputs, are constant
// whatever the inputs carry. So the sum hides no fault upstream, and a flip of either is an alarm.
void NetworkMoves::ToggleTwin(Slot gate, int group) {
  const auto toggle_without_product = [&](Slot slot) {
    const SlotGate own = network_[slot];
    const Polynomial& terms = kPolynomials[own.function];
    network_.Toggle(group, Literal(slot, terms.one != 0));
    if (terms.with_a != 0) network_.Toggle(group, Literal(own.a));
    if (terms.with_b != 0) network_.Toggle(group, Literal(own.b));
  };
  const SlotGate own = network_[gate];
  toggle_without_product(gate);
  if (IsLinear(own.function)) return;
  for (const Slot slot : network_.order()) {
    const SlotGate& other = network_[slot];
    if ((other.a ^ other.b) == (own.a ^ own.b) && (other.a == own.a || other.a == own.b) &&
        slot != gate && !IsLinear(other.function) && random_.Chance(tuning::kExistingTwinChance)) {
      return toggle_without_product(slot);
    }
  }
  const int variant = random_.Below(tuning::kTwinVariants);
  toggle_without_product(network_
                             .Add(own.function, Literal(own.a, variant == 1 || variant == 3),
                                  Literal(own.b, variant == 2 || variant == 3))
                             .signal());
}

// The gate and some of those that only it needs, on the same inputs. A wide gate's inside is all
// copied.
Literal NetworkMoves::CopyRegion(Slot gate, int& gates_left) {
  const SlotGate own = network_[gate];
  const auto pin = [&](Slot input) {
    const bool is_own = network_.IsGate(input) && network_.Before(input).readers == 1 &&
                        network_[input].groups == 0;
    if (network_.IsReadable(input) && (!is_own || gates_left <= 0)) return Literal(input);
    if (input == kZero || --gates_left < -kMostHiddenCopies) return Literal(kZero);
    return CopyRegion(input, gates_left);
  };
  const Literal a = pin(own.a);
  return network_.Add(own.function, a, own.a == own.b ? a : pin(own.b));
}

// One twin for a whole fan-out-free region needs fewer checks than one for each of its gates.
bool NetworkMoves::TwinRegion(Slot gate) {
  const int group = AnyGroup(gate);
  int gates_left = kMostRegionCopies;
  network_.Toggle(group, CopyRegion(gate, gates_left));
  network_.Toggle(group, Literal(gate));
  return gates_left >= -kMostHiddenCopies;
}

// A gate with one reader is as secure as that reader, so a copy for one reader may mend a gate.
bool NetworkMoves::SplitFanout(Slot gate) {
  const SlotGate own = network_[gate];
  if (network_.UsesOf(gate) < 2) return false;
  int gates_left = random_.Chance(tuning::kSplitRegionChance) ? kMostRegionCopies : 0;
  const Literal copy = CopyRegion(gate, gates_left);
  if (gates_left < -kMostHiddenCopies) return false;
  int use = random_.Below(network_.UsesOf(gate));
  if (use >= own.readers) {
    const int group = RandomBitOf(own.groups, random_);
    network_.Toggle(group, Literal(gate));
    network_.Toggle(group, copy);
    return true;
  }
  for (const Slot reader : network_.order().subspan(network_.PositionOf(gate))) {
    const SlotGate old = network_[reader];
    if ((old.a != gate && old.b != gate) || use-- > 0) continue;
    if (!network_.IsFree(reader)) return false;
    network_.Redefine(reader, old.function, old.a == gate ? copy : Literal(old.a),
                      old.b == gate ? copy : Literal(old.b));
    return true;
  }
  const int output = network_.first_output()[gate];
  if (output < 0 || !network_.IsFree(gate)) return false;
  network_.Redirect(output, copy ^ network_.outputs()[output].inverted());
  return true;
}

// This saves a two-rail cell, but errors in the two groups may now cancel.
bool NetworkMoves::MergeGroups() {
  const uint64_t closed = network_.used_groups() & ~network_.open_groups();
  if (closed == 0) return false;
  const int from = RandomBitOf(closed, random_);
  const int to = RandomBitOf(network_.used_groups(), random_);
  if (from == to) return false;
  bool parity = false;
  int word = 0;
  while (word + 1 < values_.words() && !BitOf(values_.applied(), word)) ++word;
  for (const Slot check : network_.ChecksOf(from)) {
    parity ^= BitOf(values_[check], word);
    for (const int group : {from, to}) network_.Toggle(group, Literal(check));
  }
  for (const int group : {from, to}) network_.Toggle(group, Literal(kZero, parity));
  return true;
}

// For two signals with the same values. Either they are checked against each other and their
// readers share one of them, or that is undone; or the pair moves to another group.
bool NetworkMoves::CheckAgainstEqual(Slot gate) {
  search_.Begin();
  for (int i = 0; i < values_.chunks(); ++i) {
    search_.on()[i] = values_[gate][i];
    search_.off()[i] = ~values_[gate][i];
  }
  search_.Exclude(gate);
  const std::optional<Literal> equal = search_.Find(0);
  if (!equal || !network_.IsFree(equal->signal())) return false;
  const Slot twin = equal->signal();
  const auto toggle = [&](int group) {
    network_.Toggle(group, Literal(gate));
    network_.Toggle(group, *equal);
  };
  const uint64_t shared = network_[gate].groups & network_[twin].groups;
  if (shared != 0 && random_.Chance(tuning::kRegroupChance)) {
    toggle(RandomBitOf(shared, random_));
    toggle(AnyGroup(gate));
    return true;
  }
  const Slot from = shared != 0 ? gate : twin;
  const Literal to(shared != 0 ? twin : gate, equal->inverted());
  slots_.clear();
  for (const Slot reader : network_.order().subspan(network_.PositionOf(from))) {
    if ((network_[reader].a == from || network_[reader].b == from) && network_.IsFree(reader) &&
        slots_.size() < 15)
      slots_.push_back(reader);
  }
  slots_.push_back(to.signal());
  const uint32_t drives_output = values_.TraceCones(slots_);
  if (values_.ReachOf(to.signal()) != 1U << (slots_.size() - 1)) return false;
  // Only the copy's readers move when the pair is no longer checked.
  if (shared != 0 && (drives_output >> (slots_.size() - 1) & 1) != 0) return false;
  toggle(shared != 0 ? RandomBitOf(shared, random_) : AnyGroup(gate));
  for (size_t i = 0; i + 1 < slots_.size(); ++i) {
    const SlotGate old = network_[slots_[i]];
    if (shared != 0 && (drives_output >> i & 1) != 0) continue;
    network_.Redefine(slots_[i], old.function, old.a == from ? to : Literal(old.a),
                      old.b == from ? to : Literal(old.b));
  }
  return true;
}

// The XOR of all flip-flops is constant, and shows the flip of any one.
bool NetworkMoves::ToggleStateCheck(Slot near) {
  const int group = AnyGroup(near);
  network_.Toggle(group, Literal(kZero, state_parity_));
  for (Slot input = values_.first_state(); !network_.IsGate(input); ++input)
    network_.Toggle(group, Literal(input));
  return true;
}

// Its flip may be hidden by a gate that makes use of states which never occur.
bool NetworkMoves::MendState(Slot state, int slack) {
  if (random_.Chance(tuning::kMendByStateCheckChance)) return ToggleStateCheck(state);
  if (random_.Chance(0.5)) return RestateChecks(state, true);
  values_.TraceCones({&state, 1});
  const Slot gate = random_.Pick(network_.order());
  return values_.ReachOf(gate) != 0 && Resubstitute(gate, slack);
}

bool NetworkMoves::Propose(bool checking, int slack, std::span<const Slot> weak, bool only_mends) {
  if (network_.order().empty() || (only_mends && weak.empty())) return false;
  double draw = random_.Unit();
  const auto share = [&draw](double size) { return (draw -= size) < 0; };
  if (!only_mends && share(tuning::kRedirectShare)) return RedirectOutput();
  const bool mends = only_mends || (!weak.empty() && random_.Chance(tuning::kMendingShare));
  const Slot gate = mends ? random_.Pick(weak) : AnyGate();
  if (network_.RoleOf(gate) > LockRole::kLocked) return false;
  if (!network_.IsGate(gate)) return MendState(gate, slack);
  if (checking) {
    if (values_.IsState(network_.inputs()) && !only_mends && share(tuning::kStateCheckShare))
      return ToggleStateCheck(gate);
    const double boost = mends ? tuning::kMendingBoost : 1;
    if (share(boost * tuning::kSampledSplitShare)) return SplitFanout(gate);
    if (share(boost * tuning::kEqualPairShare)) return CheckAgainstEqual(gate);
    if (share(boost * tuning::kGateTwinShare)) {
      if (!network_.IsReadable(network_[gate].a) || !network_.IsReadable(network_[gate].b))
        return false;
      ToggleTwin(gate, AnyGroup(gate));
      return true;
    }
    if (!only_mends && share(tuning::kMergeShare)) return MergeGroups();
    if (share(tuning::kSampledRestateShare)) return RestateChecks(gate, false);
    if (share(boost * tuning::kNewCheckShare)) return RestateChecks(gate, true);
    if (share(boost * tuning::kRegionTwinShare)) return TwinRegion(gate);
    if (share(tuning::kSampledShiftShare)) return ShiftPrediction(gate);
  }
  return Resubstitute(gate, slack);
}

}  // namespace tscgrid
