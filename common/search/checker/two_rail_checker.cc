#include "common/search/checker/two_rail_checker.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "common/circuit/depth.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/xor_tree.h"
#include "common/search/mapping/timed_cover.h"
#include "common/search/moves/editor.h"

namespace tscgrid {
namespace {

// Two signals that differ, or are `equal`, while all is well. The term is the first of them.
struct RailPair {
  Term first;
  Signal second;
  bool equal;
};

// A cell is tested by all four pairs of values. Terms are 0 on the first test, so that gives one.
bool ExerciseCell(const Term& a, const Term& b) {
  uint64_t both = 0, only_a = 0, only_b = 0;
  for (size_t i = 0; i < a.values.size(); ++i) {
    both |= a.values[i] & b.values[i];
    only_a |= a.values[i] & ~b.values[i];
    only_b |= ~a.values[i] & b.values[i];
  }
  return both != 0 && only_a != 0 && only_b != 0;
}

// When each check comes, and what the checker's stages add, in whole steps.
struct CheckerTiming {
  std::vector<int> levels;  // By signal.
  int xor_depth = 1;
  int cell_depth = 2;
};

CheckerTiming TimingOf(const GroupedCircuit& circuit, const CellMapper* cells, Clock clock) {
  constexpr float kStepsPerXor = 16;
  if (cells == nullptr) return {Levels(circuit.logic)};
  const float step = clock == Clock::kDelay ? cells->xor_delay() / kStepsPerXor : 1;
  const auto steps = [&](float time) {
    return static_cast<int>(std::clamp(time / step + 0.5F, 0.0F, 1e8F));
  };
  CheckerTiming timing{std::vector<int>(circuit.logic.signal_count()), cells->xor_levels(),
                       cells->two_rail().levels};
  if (clock == Clock::kDelay)
    timing = {timing.levels, steps(cells->xor_delay()),
              std::min(steps(cells->two_rail().delay), 1000)};
  const TimedCover timed(circuit, *cells);
  for (const ParityGroup& group : circuit.groups) {
    for (const Signal check : group.checks)
      timing.levels[check] = steps(timed.timer().TimeOf(clock, timed.NetOf(check)));
  }
  return timing;
}

// By signal, its pins, outputs and checks.
std::vector<int> UsesIn(const GroupedCircuit& circuit) {
  std::vector<int> uses(circuit.logic.signal_count());
  for (const Gate& gate : circuit.logic.gates) {
    ++uses[gate.a];
    ++uses[gate.b];
  }
  for (const Literal output : circuit.logic.outputs) ++uses[output.signal()];
  for (const ParityGroup& group : circuit.groups) {
    for (const Signal check : group.checks) ++uses[check];
  }
  return uses;
}

class CheckerBuilder {
 public:
  CheckerBuilder(GroupedCircuit& circuit, const WordRows& words, const CellMapper* cells,
                 Clock clock, bool may_leave_untested)
      : circuit_(circuit.logic),
        words_(words),
        cells_(cells),
        may_leave_untested_(may_leave_untested),
        timing_(TimingOf(circuit, cells, clock)),
        uses_(UsesIn(circuit)) {}

  bool AddGroups(const std::vector<ParityGroup>& groups) {
    std::vector<Literal> checks;
    for (const ParityGroup& group : groups) {
      for (const Signal check : group.checks) checks.emplace_back(check);
    }
    const Rows values = ValuesOf(circuit_, words_, checks);
    int row = 0;
    for (const ParityGroup& group : groups) {
      std::vector<Term> terms;
      for (const Signal check : group.checks) terms.push_back(TermOf(check, values[row++]));
      if (terms.size() < 2) return false;
      const size_t gates = circuit_.gates.size();
      auto rails = FoldTerms(
          terms, [&](Signal input) { return InputTerm(input); }, circuit_);
      if (!rails && may_leave_untested_) {
        circuit_.gates.resize(gates);
        rails = FoldInTurn(std::move(terms));
      }
      if (!rails) return false;
      Insert({std::move((*rails)[0]), (*rails)[1].signal, !group.parity});
    }
    return true;
  }

  // The shallowest pair is joined to the next that exercises a cell with it.
  bool JoinPairs() {
    while (pairs_.size() > 1) {
      RailPair a = Take(cells_ != nullptr ? FirstWithPartner() : pairs_.begin());
      const auto other = PartnerOf(a);
      const bool exercised = other != pairs_.end();
      RailPair b = Take(exercised ? other : pairs_.begin());
      if (!exercised && !Stir(a, b.first) && !Stir(b, a.first) && !StirBoth(a, b) &&
          !may_leave_untested_)
        return false;
      Insert(AddCell(Complementary(a), Complementary(b)));
    }
    const RailPair rails = Complementary(pairs_.begin()->second);
    circuit_.checks = {rails.first.signal, rails.second};
    circuit_.parity = !rails.equal;
    return true;
  }

 private:
  Term TermOf(Signal signal, const uint64_t* row) const {
    Term term(signal, timing_.levels[signal], row, words_.tests[0], words_.chunks);
    term.xor_depth = timing_.xor_depth;
    return term;
  }

  Term InputTerm(Signal input) const { return TermOf(input, words_.values[input - kFirstInput]); }

  // A balanced tree, with no regard to its tests.
  std::array<Term, 2> FoldInTurn(std::vector<Term> terms) {
    for (size_t next = 0; next + 2 < terms.size(); next += 2)
      terms.push_back(AddSum(terms[next], terms[next + 1], circuit_));
    return {terms.end()[-2], terms.back()};
  }

  // Among cells polarity is real. A gate with no other use is turned round, and failing that an
  // inverter is added.
  RailPair Complementary(RailPair pair) {
    if (cells_ == nullptr || !std::exchange(pair.equal, false)) return pair;
    for (const Signal rail : {pair.second, pair.first.signal}) {
      if (rail < circuit_.first_free_gate() || (rail < std::ssize(uses_) && uses_[rail] > 1))
        continue;
      Function& function = circuit_.gates[rail - circuit_.first_gate()].function;
      function = Complement(function);
      return pair;
    }
    pair.second = circuit_.Add(Gate::Repeater(kInverter, pair.second)).signal();
    return pair;
  }

  void Insert(RailPair pair) {
    const int depth = pair.first.depth;
    pairs_.emplace(depth, std::move(pair));
  }
  std::multimap<int, RailPair>::iterator PartnerOf(const RailPair& pair) {
    return std::ranges::find_if(
        pairs_, [&](const auto& each) { return ExerciseCell(pair.first, each.second.first); });
  }

  // Stirring is dear in cells, and a pair with no partner may find one among the later sums.
  std::multimap<int, RailPair>::iterator FirstWithPartner() {
    constexpr int kMostTried = 8;
    auto place = pairs_.begin();
    for (int tried = 0; place != pairs_.end() && tried < kMostTried; ++place, ++tried) {
      if (PartnerOf(place->second) != pairs_.end()) return place;
    }
    return pairs_.begin();
  }

  RailPair Take(std::multimap<int, RailPair>::iterator place) {
    return std::move(pairs_.extract(place).mapped());
  }

  // XORs an input onto both rails, so that they exercise a cell with `other`.
  bool Stir(RailPair& pair, const Term& other) {
    for (int input = kFirstInput; input < circuit_.first_gate(); ++input) {
      const Term term = InputTerm(input);
      Term sum = AddSum(pair.first, term, circuit_);
      if (!term.IsConstant() && !pair.first.IsConstant() && ExerciseCell(sum, other)) {
        pair = {std::move(sum), circuit_.Add({pair.second, input, kXor}).signal(), pair.equal};
        return true;
      }
      circuit_.gates.pop_back();
    }
    return false;
  }

  // For two pairs that each change on very few words, as a decoder's outputs do.
  bool StirBoth(RailPair& a, RailPair& b) {
    for (int input = kFirstInput; input < circuit_.first_gate(); ++input) {
      const Term term = InputTerm(input);
      if (term.IsConstant() || a.first.IsConstant() || term.values == a.first.values) continue;
      a = {AddSum(a.first, term, circuit_), circuit_.Add({a.second, input, kXor}).signal(),
           a.equal};
      return Stir(b, a.first);
    }
    return false;
  }

  RailPair AddCell(const RailPair& a, const RailPair& b) {
    const Literal a0(a.first.signal), a1(a.second, a.equal);
    const Literal b0(b.first.signal), b1(b.second, b.equal);
    const TwoRailForm form = cells_ != nullptr ? cells_->two_rail() : TwoRailForm();
    const auto either = [&](Literal with_a0, Literal with_a1) {
      const Literal first =
          circuit_.Add(Gate::Of(kAnd, a0 ^ form.ors_first, with_a0 ^ form.ors_first));
      const Literal second =
          circuit_.Add(Gate::Of(kAnd, a1 ^ form.ors_first, with_a1 ^ form.ors_first));
      return circuit_
          .Add(Gate::Of(form.ors_first == form.inverts ? Complement(kAnd) : kAnd, ~first, ~second))
          .signal();
    };
    RailPair result = {a.first, kZero, false};
    result.first.signal = either(b0, b1);
    result.second = either(b1, b0);
    result.first.depth = std::max(a.first.depth, b.first.depth) + timing_.cell_depth;
    for (int i = 0; i < words_.chunks; ++i) result.first.values[i] ^= b.first.values[i];
    return result;
  }

  Circuit& circuit_;
  const WordRows& words_;
  const CellMapper* const cells_;
  const bool may_leave_untested_;
  const CheckerTiming timing_;
  const std::vector<int> uses_;
  std::multimap<int, RailPair> pairs_;  // By depth.
};

// The two groups that a cell joins, if the group's two checks are the rails of one.
std::optional<std::array<ParityGroup, 2>> SplitCell(const Circuit& circuit,
                                                    const ParityGroup& group) {
  const auto is_and = [&](Signal signal) {
    return signal >= circuit.first_free_gate() && !IsLinear(circuit.GateOf(signal).function);
  };
  std::vector<Signal> leaves;
  for (const Signal rail : group.checks) {
    if (!is_and(rail)) return std::nullopt;
    for (const Signal product : {circuit.GateOf(rail).a, circuit.GateOf(rail).b}) {
      if (!is_and(product)) return std::nullopt;
      if (leaves.size() < 4)
        leaves.insert(leaves.end(), {circuit.GateOf(product).a, circuit.GateOf(product).b});
    }
  }
  constexpr std::array<uint64_t, 4> kLeafValues = {0xaaaa, 0xcccc, 0xf0f0, 0xff00};
  bool has_other_leaves = false;
  const auto value_of = [&](Signal signal, int levels, const auto& self) -> uint64_t {
    if (levels > 0) {
      const Gate& gate = circuit.GateOf(signal);
      return Apply(gate.function, self(gate.a, levels - 1, self), self(gate.b, levels - 1, self));
    }
    const size_t place = std::ranges::find(leaves, signal) - leaves.begin();
    has_other_leaves = has_other_leaves || place == leaves.size();
    return kLeafValues[place % leaves.size()];
  };
  const uint64_t alarm = value_of(group.checks[0], 2, value_of) ^
                         value_of(group.checks[1], 2, value_of) ^ Spread(group.parity);
  for (int form = 0; form < 8 && !has_other_leaves; ++form) {
    const int partner = 2 + form / 4;
    const bool first = form % 2 == 1, second = form / 2 % 2 == 1;
    const uint64_t either = (kLeafValues[0] ^ kLeafValues[partner] ^ Spread(first)) |
                            (kLeafValues[1] ^ kLeafValues[5 - partner] ^ Spread(second));
    if (((either ^ alarm) & 0xffff) == 0) {
      return std::array<ParityGroup, 2>{
          {{{leaves[0], leaves[partner]}, first}, {{leaves[1], leaves[5 - partner]}, second}}};
    }
  }
  return std::nullopt;
}

}  // namespace

void CheckOutputInverters(GroupedCircuit& circuit, bool in_cells) {
  Circuit& logic = circuit.logic;
  const int first_inverter = logic.signal_count();
  std::vector<uint8_t> scratch;
  AddOutputInverters(logic, scratch);
  for (Signal inverter = first_inverter; inverter < logic.signal_count(); ++inverter) {
    const Gate gate = logic.GateOf(inverter);
    if (in_cells)
      logic.gates[inverter - logic.first_gate()] = Gate::Repeater(gate.function, gate.a);
    if (circuit.groups.empty()) circuit.groups.emplace_back();
    const auto own = std::ranges::find_if(circuit.groups, [&](const ParityGroup& group) {
      return std::ranges::count(group.checks, gate.a) > 0;
    });
    ParityGroup& group = own != circuit.groups.end() ? *own : circuit.groups[0];
    if (std::erase(group.checks, gate.a) == 0) group.checks.push_back(gate.a);
    group.checks.push_back(inverter);
    group.parity ^= gate.function == kInverter;
  }
}

std::optional<Circuit> BuildChecker(GroupedCircuit circuit, const WordRows& words,
                                    const CellMapper* cells, Clock clock, bool may_leave_untested) {
  CheckOutputInverters(circuit, cells != nullptr);
  CheckerBuilder builder(circuit, words, cells, clock, may_leave_untested);
  if (!circuit.groups.empty() && !(builder.AddGroups(circuit.groups) && builder.JoinPairs()))
    return std::nullopt;
  return SettlePolarity(std::move(circuit.logic));
}

GroupedCircuit RecoverGroups(Circuit circuit) {
  std::vector<ParityGroup> groups = {
      {std::exchange(circuit.checks, {}), std::exchange(circuit.parity, false)}};
  // A tree has fewer cells than gates. Cells that feed several others could be split without end.
  for (size_t i = 0; i < groups.size() && groups.size() <= circuit.gates.size();) {
    const auto halves = groups[i].checks.size() == 2 ? SplitCell(circuit, groups[i]) : std::nullopt;
    if (!halves) {
      ++i;
      continue;
    }
    groups[i] = (*halves)[0];
    groups.push_back((*halves)[1]);
  }
  return Compact({std::move(circuit), std::move(groups)});
}

}  // namespace tscgrid
