#include "common/search/rewiring/miter.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/search/options/tuning.h"

namespace tscgrid {

Miter::Miter(const Network& network, const Circuit& conditions, const Signatures& values,
             Random& random)
    : network_(network),
      conditions_(conditions),
      values_(values),
      random_(random),
      literals_(NameOf(kCondition, conditions.signal_count()), -1),
      counterexample_(network.inputs()) {}

// The solver starts from the values on one word, which already satisfy most of the formula.
int Miter::Variable(int name) {
  if (literals_[name] >= 0) return literals_[name];
  names_.push_back(name);
  const bool phase =
      name < NameOf(kCondition, 0) && BitOf(values_[name % network_.slots()], phase_word_);
  literals_[name] = solver_.NewVariable(phase);
  if (name == kZero) solver_.AddClause({literals_[name] ^ 1});
  return literals_[name];
}

int Miter::New(Slot slot) {
  const bool differs = values_.IsChanged(slot) || !network_.Before(slot).live;
  return Variable(NameOf(differs ? kNew : kOld, slot));
}

int Miter::Condition(Literal literal) {
  const Layer layer = literal.signal() < conditions_.first_gate() ? kOld : kCondition;
  return Variable(NameOf(layer, literal.signal())) ^ (literal.inverted() ? 1 : 0);
}

void Miter::Define(int result, Function f, int a, int b) {
  if (!ReadsB(f)) {
    result ^= ValueAt(f, 0) ? 1 : 0;
    solver_.AddClause({result ^ 1, a});
    solver_.AddClause({result, a ^ 1});
  } else if (IsLinear(f)) {
    result ^= ValueAt(f, 0) ? 1 : 0;
    for (int sign = 0; sign < 2; ++sign) {
      solver_.AddClause({result ^ 1, a ^ sign, b ^ sign});
      solver_.AddClause({result, a ^ sign, b ^ sign ^ 1});
    }
  } else {
    const bool inverted = !std::has_single_bit(f);
    const int pattern = std::countr_zero(inverted ? Complement(f) : f);
    result ^= inverted ? 1 : 0;
    a ^= ~pattern & 1;
    b ^= ~pattern >> 1 & 1;
    solver_.AddClause({result ^ 1, a});
    solver_.AddClause({result ^ 1, b});
    solver_.AddClause({result, a ^ 1, b ^ 1});
  }
}

int Miter::Combine(Function f, int a, int b) {
  const int result = solver_.NewVariable(false);
  Define(result, f, a, b);
  return result;
}

void Miter::Expand(int name) {
  const int result = literals_[name];
  if (name >= NameOf(kCondition, 0)) {
    const Gate& gate = conditions_.GateOf(name - NameOf(kCondition, 0));
    const int a = Condition(Literal(gate.a));
    return Define(result, gate.function, a, Condition(Literal(gate.b)));
  }
  const auto slot = static_cast<Slot>(name % network_.slots());
  if (!network_.IsGate(slot)) return;
  const bool is_new = name != slot;
  const SlotGate& gate = is_new ? network_[slot] : network_.Before(slot);
  const int a = is_new ? New(gate.a) : Old(gate.a);
  Define(result, gate.function, a, is_new ? New(gate.b) : Old(gate.b));
  defined_.push_back(slot);
}

void Miter::Forbid(int difference, Literal condition) {
  differences_.push_back(
      condition == ~Literal(kZero) ? difference : Combine(kAnd, difference, Condition(condition)));
}

// The gates that seem to keep their values, although they or their inputs are new.
void Miter::CompareGates() {
  const auto compare = [&](Slot slot) {
    if (values_.IsChanged(slot) || !network_.Before(slot).live) return;
    const SlotGate& gate = network_[slot];
    const int old = Old(slot);
    const int a = New(gate.a);
    differences_.push_back(Combine(kXor, old, Combine(gate.function, a, New(gate.b))));
  };
  // Where a gate only reads one signal in place of another, it is easier to compare those.
  std::pair<Slot, Slot> compared;
  for (const auto& [slot, old] : network_.saved()) {
    if (!network_.IsRedefined(slot)) continue;
    const SlotGate& gate = network_[slot];
    const Slot from = old.a == gate.a ? old.b : old.a;
    const Slot to = old.a == gate.a ? gate.b : gate.a;
    const bool inverted = BitOf(values_[from], 0) != BitOf(values_[to], 0);
    const uint64_t* const other = values_[to];
    const bool only_renames =
        old.live && values_.changes().empty() && (old.a == gate.a) != (old.b == gate.b) &&
        gate.function == AbsorbInversions(old.function, inverted && old.a != gate.a,
                                          inverted && old.b != gate.b) &&
        std::equal(other, other + values_.chunks(), values_[from],
                   [&](uint64_t x, uint64_t y) { return (x ^ y) == Spread(inverted); });
    if (!only_renames) {
      compare(slot);
    } else if (std::exchange(compared, {from, to}) != std::pair(from, to)) {
      const int before = Old(from);
      differences_.push_back(Combine(inverted ? kXnor : kXor, before, New(to)));
    }
  }
  if (values_.changes().empty()) return;
  for (const Slot slot : network_.order().subspan(network_.PositionOf(values_.changes()[0].slot))) {
    const SlotGate& gate = network_[slot];
    if ((values_.IsChanged(gate.a) || values_.IsChanged(gate.b)) && !network_.IsRedefined(slot))
      compare(slot);
  }
}

void Miter::CompareOutputs() {
  const auto compare = [&](int output, Literal before) {
    const Literal now = network_.outputs()[output];
    const int old = Old(before.signal());
    Forbid(Combine(before.inverted() == now.inverted() ? kXor : kXnor, old, New(now.signal())),
           conditions_.outputs[1 + output]);
  };
  const auto redirected = network_.redirected();
  for (const auto& [output, before] : redirected) compare(output, before);
  for (const Signatures::Change& change : values_.changes()) {
    for (int output = network_.first_output()[change.slot]; output >= 0;
         output = network_.next_output()[output]) {
      if (std::ranges::count(redirected, output, &std::pair<int, Literal>::first) == 0)
        compare(output, network_.outputs()[output]);
    }
  }
}

void Miter::CompareGroups() {
  uint64_t groups = network_.flipped_parities();
  for (const auto& [slot, old] : network_.saved()) groups |= old.groups ^ network_[slot].groups;
  for (const Signatures::Change& change : values_.changes()) groups |= network_[change.slot].groups;
  for (; groups != 0; groups &= groups - 1) {
    const uint64_t bit = groups & -groups;
    int sum = -1;
    const auto add = [&](int literal) { sum = sum < 0 ? literal : Combine(kXor, sum, literal); };
    for (const Signatures::Change& change : values_.changes()) {
      if ((network_.Before(change.slot).groups & bit) != 0) add(Old(change.slot));
      if ((network_[change.slot].groups & bit) != 0) add(New(change.slot));
    }
    for (const auto& [slot, old] : network_.saved()) {
      if (((old.groups ^ network_[slot].groups) & bit) != 0 && !values_.IsChanged(slot))
        add(New(slot));
    }
    if (sum >= 0)
      Forbid(sum ^ ((network_.flipped_parities() & bit) != 0 ? 1 : 0), conditions_.outputs[0]);
  }
}

Miter::Result Miter::Check(int conflicts, int stages) {
  for (const int name : names_) literals_[name] = -1;
  names_.clear();
  differences_.clear();
  defined_.clear();
  solver_.Reset();
  phase_word_ = random_.Below(values_.words());
  CompareGates();
  CompareOutputs();
  CompareGroups();
  solver_.AddClause(differences_);

  size_t expanded = 0;
  for (size_t most = 2 * names_.size() + tuning::kFirstMiterGates;; most *= tuning::kMiterGrowth) {
    const bool is_first = expanded == 0;
    while (expanded < std::min(most, names_.size())) Expand(names_[expanded++]);
    const Cdcl::Result result = solver_.Solve(conflicts);
    if (result == Cdcl::Result::kUnknown) return Result::kUnknown;
    if (result == Cdcl::Result::kUnsatisfiable)
      return is_first ? Result::kHoldsLocally : Result::kHolds;
    if (expanded == names_.size()) break;
    if (--stages == 0) return Result::kUnknown;
  }
  for (int input = kFirstInput; input <= network_.inputs(); ++input) {
    const bool value = literals_[input] >= 0 ? solver_.ValueOf(literals_[input])
                                             : BitOf(values_[input], phase_word_);
    counterexample_[input - kFirstInput] = value ? 1 : 0;
  }
  return Result::kFails;
}

}  // namespace tscgrid
