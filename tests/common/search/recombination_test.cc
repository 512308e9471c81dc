// How the gains of different islands are put together.
#include "common/search/rewiring/recombination.h"

#include "common/circuit/conversion.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/moves/editor.h"
#include "common/search/sampled/annealing_pass.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/plan.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

// A circuit with its words, and the means to anneal it.
struct Bench {
  Bench(const Circuit& circuit, uint64_t seed)
      : plain(Compact({circuit}).logic),
        prover(SpecificationOf(TruePolarity(Tidy(plain))), {}),
        conditions(NoConditions(plain.inputs, static_cast<int>(plain.outputs.size()))),
        first_words(prover.SampleWords(2048)),
        words(conditions, first_words),
        random(seed) {}

  GroupedCircuit Twins() {
    Plan plan{plain};
    return AddRedundancy(plan, Scheme::kTwins, nullptr, words, random, {});
  }

  static std::optional<Surcharges> PricesOf(const GroupedCircuit& circuit) {
    return circuit.groups.empty() ? std::optional(Surcharges()) : std::nullopt;
  }

  GroupedCircuit Annealed(const GroupedCircuit& circuit, int64_t moves, double focus) {
    AnnealingPass pass(circuit,
                       {.plain = PricesOf(circuit),
                        .start = {0.5, 1},
                        .moves = moves,
                        .most_whole_gates = 1000,
                        .focus = focus},
                       words, random);
    while (pass.Step()) {
    }
    return pass.sound() ? pass.circuit() : circuit;
  }

  GroupedCircuit Patched(const GroupedCircuit& base, const GroupedCircuit& donor) {
    return Recombine(words.QuickWindow(base, random), donor, PricesOf(base), random).value_or(base);
  }

  bool IsRight(const Circuit& circuit) const {
    return prover.ComputesFunction(
               ToNetlist(TruePolarity(Tidy(circuit)), prover.specification())) == Truth::kYes;
  }

  Circuit plain;
  Prover prover;
  Circuit conditions;
  std::vector<InputWord> first_words;
  WordStore words;
  Random random;
};

// Two XORs of three inputs. Those that are asked for are spelt out in ANDs.
GroupedCircuit TwoParities(bool first_is_long, bool second_is_long) {
  Circuit circuit{.inputs = 5};
  const auto add = [&](bool is_long, Literal a, Literal b) {
    if (!is_long) return circuit.Add(Gate::Of(kXor, a, b));
    const Literal both = circuit.Add(Gate::Of(kAnd, a, b));
    const Literal neither = circuit.Add(Gate::Of(kAnd, ~a, ~b));
    return circuit.Add(Gate::Of(kAnd, ~both, ~neither));
  };
  const Literal shared = add(false, Literal(1), Literal(2));
  circuit.outputs.push_back(add(first_is_long, shared, Literal(3)));
  circuit.outputs.push_back(add(second_is_long, circuit.outputs[0], Literal(4)));
  return {circuit};
}

TEST(Recombination, TakesTheCheaperInEachPlace) {
  Bench bench(TwoParities(true, true).logic, 1);
  const GroupedCircuit child = bench.Patched(TwoParities(true, false), TwoParities(false, true));
  EXPECT_EQ(child.logic.gate_count(), 3);
  EXPECT_TRUE(bench.IsRight(child.logic));
  EXPECT_EQ(bench.Patched(child, TwoParities(true, true)), child);
}

TEST(Recombination, RefusesAPatchThatIsWrongOnOneWordInBillions) {
  Circuit all{.inputs = 40};
  Literal product(1);
  for (int input = 2; input <= 39; ++input)
    product = all.Add(Gate::Of(kAnd, product, Literal(input)));
  all.outputs = {all.Add(Gate::Of(kXor, product, Literal(40)))};
  Bench bench(all, 1);
  EXPECT_EQ(bench.Patched({all}, {Circuit{.inputs = 40, .outputs = {Literal(40)}}}).logic, all);
}

TEST(Recombination, AnyDonorLeavesTheCircuitRightAndNoLarger) {
  int gains = 0;
  ForAll(40, [&] {
    Circuit drawn = DrawCircuit(Draw(5, 10), 120);
    for (int s = drawn.first_gate(); s < drawn.signal_count(); s += 5)
      drawn.outputs.emplace_back(s);
    Bench bench(drawn, Draw(0, 1000));
    const GroupedCircuit parent = Draw(0, 1) == 0 ? GroupedCircuit{bench.plain} : bench.Twins();
    const GroupedCircuit base = bench.Annealed(parent, 1500, 0.3);
    GroupedCircuit donor = bench.Annealed(parent, 1500, 0.3);
    if (!donor.logic.gates.empty() && Draw(0, 2) == 0)
      donor.logic.gates[Draw(0, donor.logic.gate_count() - 1)].function = kAnd;
    const GroupedCircuit child = bench.Patched(base, Compact(donor));
    Require(child.total_gates() <= base.total_gates(), "it is no larger");
    Require(bench.IsRight(child.logic), "its outputs are right");
    gains += child.total_gates() < base.total_gates() ? 1 : 0;
    if (const std::optional<Circuit> built = BuildChecker(child, bench.words.rows());
        built && !child.groups.empty())
      Require(
          Must(bench.prover.Prove(ToNetlist(*built, bench.prover.specification()))).false_alarms ==
              0,
          "it raises no false alarm");
  });
  EXPECT_GT(gains, 15);
}

TEST(Recombination, CheckersThatWereAnnealedInDifferentPlacesAddUp) {
  Bench bench(MakeProblem(WideAdder(24))->seed(), 1);
  const GroupedCircuit parent = bench.Twins();
  GroupedCircuit child = parent;
  int best_alone = parent.total_gates();
  for (int island = 0; island < 8; ++island) {
    const GroupedCircuit own = bench.Annealed(parent, 3000, 0.1);
    best_alone = std::min(best_alone, own.total_gates());
    child = bench.Patched(child, own);
  }
  EXPECT_GT(parent.total_gates() - child.total_gates(), 2 * (parent.total_gates() - best_alone));
  const Circuit built = BuildChecker(child, bench.words.rows()).value();
  EXPECT_TRUE(Must(bench.prover.Prove(ToNetlist(built, bench.prover.specification()))).tsc());
}

}  // namespace
}  // namespace tscgrid
