#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "common/search/paper/fitness.h"
#include "common/search/paper/layout.h"
#include "common/search/paper/mapping.h"
#include "common/search/paper/operators.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

Layout AdderLayout(bool locked) {
  Circuit seed = MakeProblem(Example("full_adder.blif"), {{"locked", "true"}})->seed();
  if (!locked) seed.locked = 0;
  return Must(Layout::For(seed, std::nullopt, locked));
}

std::vector<bool> BitsOf(const Layout& layout, const Genes& genes) {
  std::vector<bool> bits;
  for (int i = 0; i < layout.bits(); ++i)
    bits.push_back((genes[layout.BitAt(i).field] >> layout.BitAt(i).place & 1) != 0);
  return bits;
}

std::vector<int> ChangedFields(const Genes& before, const Genes& after) {
  std::vector<int> fields;
  for (size_t i = 0; i < before.size(); ++i) {
    if (before[i] != after[i]) fields.push_back(static_cast<int>(i));
  }
  return fields;
}

TEST(PaperLayout, FollowsThePapersRule) {
  // Duplication takes 2·5 + 6 gates, which with 3 inputs needs 19 addresses.
  const Layout layout = AdderLayout(false);
  EXPECT_EQ(layout.address_bits(), 5);
  EXPECT_EQ(layout.genes(), 29);
  EXPECT_EQ(layout.bits(), 4 * 5 + 29 * 14);
  Random random(1);
  const Genes genes = layout.Seeded(random);
  EXPECT_EQ(layout.Encode(genes).size(), 2 + (layout.bits() + 7) / 8);
  EXPECT_EQ(Must(layout.Decode(layout.Encode(genes))), genes);
  EXPECT_THAT(std::vector(genes.begin() + 4, genes.begin() + 7),
              testing::ElementsAre(kXor, 29, 30));
  EXPECT_NE(layout.Seeded(random), genes);
}

TEST(PaperOperators, ComeInThePapersProportions) {
  const auto count = [](Operator how) {
    return std::count(kOffspring.begin(), kOffspring.end(), how);
  };
  EXPECT_EQ(kElites + kOffspring.size(), 32);
  EXPECT_EQ(count(Operator::kCrossover), 6);
  EXPECT_EQ(count(Operator::kBitMutation), 16);
  EXPECT_EQ(count(Operator::kGeneCopy), 2);
  EXPECT_EQ(count(Operator::kRouting), 6);
}

TEST(PaperOperators, CrossoverCutsAtOnePointAnywhere) {
  const Layout layout = AdderLayout(false);
  Genes ones;
  for (int field = 0; field < layout.fields(); ++field)
    ones.push_back((1 << layout.WidthOf(field)) - 1);
  Random random(1);
  std::set<int64_t> points;
  for (int i = 0; i < 6000; ++i) {
    Genes child(ones.size());
    CrossOver(layout, ones, child, random);
    const std::vector<bool> bits = BitsOf(layout, child);
    ASSERT_TRUE(std::is_sorted(bits.begin(), bits.end()));
    points.insert(std::count(bits.begin(), bits.end(), false));
  }
  EXPECT_EQ(points.size(), layout.bits() - 1);
}

TEST(PaperOperators, MutationsChangeJustWhatTheySayAndNothingLocked) {
  const Layout layout = AdderLayout(true);
  Random random(1);
  const Genes parent = layout.Seeded(random);
  std::set<Genes> flips;
  std::set<int> rerouted;
  for (int i = 0; i < 6000; ++i) {
    Genes flipped = parent, routed = parent, copied = parent;
    FlipOneBit(layout, flipped, random);
    const int field = ChangedFields(parent, flipped).at(0);
    ASSERT_EQ(ChangedFields(parent, flipped).size(), 1);
    ASSERT_EQ(std::popcount<unsigned>(parent[field] ^ flipped[field]), 1);
    flips.insert(flipped);

    Reroute(layout, routed, random);
    ASSERT_EQ(ChangedFields(parent, routed).size(), 1);
    ASSERT_TRUE(layout.IsAddress(ChangedFields(parent, routed)[0]));
    rerouted.insert(ChangedFields(parent, routed)[0]);

    CopyOneGene(layout, copied, random);
    const int gene = (ChangedFields(parent, copied).at(0) - layout.FieldOf(0)) / 3;
    ASSERT_LT(ChangedFields(parent, copied).back(), layout.FieldOf(gene + 1));
    const auto first = copied.begin() + layout.FieldOf(gene);
    ASSERT_NE(std::search(parent.begin(), parent.end(), first, first + 3), parent.end());

    for (const Genes& child : {flipped, routed, copied})
      ASSERT_FALSE(layout.IsLocked(ChangedFields(parent, child)[0]));
  }
  // Two rails and 24 genes are free.
  EXPECT_EQ(flips.size(), 2 * 5 + 24 * 14);
  EXPECT_EQ(rerouted.size(), 2 + 24 * 2);
}

TEST(PaperMapping, BreaksALoopAndWritesThatBack) {
  const Layout layout = AdderLayout(false);
  Random random(1);
  Genes genes = layout.Seeded(random);
  genes[2] = genes[3] = 0;
  genes[layout.FieldOf(0) + 1] = 1;  // `half` now reads `sum`, which reads `half`.
  const Genes looped = genes;
  Mapper mapper(layout);
  Circuit circuit;
  mapper.Map(genes, random, circuit);
  EXPECT_THAT(ChangedFields(looped, genes), testing::ElementsAre(layout.FieldOf(0) + 1));
  EXPECT_GE(genes[layout.FieldOf(0) + 1], layout.genes());
  EXPECT_EQ(circuit.gate_count(), 5);

  Circuit again;
  mapper.Map(genes, random, again);
  EXPECT_EQ(again, circuit);
}

Fitness FitnessOf(const std::string& table, Circuit circuit) {
  const Behaviour behaviour = Tabulate(Parse(table));
  const WordSet words(behaviour, ScrambledWords(TruthTable(behaviour.inputs, true)));
  return FitnessEvaluator(words, 10).Evaluate(circuit);
}

TEST(PaperFitness, HasThePapersFourTerms) {
  const std::string and_table = ".i 2\n.o 1\n11 1\n";
  const auto checked = [](Function output, Function rail) {
    return Circuit{.inputs = 2,
                   .gates = {{1, 2, output}, {1, 2, rail}},
                   .outputs = {Literal(3)},
                   .checks = {3, 4},
                   .parity = true};
  };
  EXPECT_EQ(FitnessOf(and_table, checked(kAnd, Complement(kAnd))), (Fitness{1, 1, 1, 0.8}));
  EXPECT_EQ(FitnessOf(and_table, checked(Complement(kAnd), kAnd)), (Fitness{1, 1, 1, 0.8}));
  EXPECT_EQ(FitnessOf(and_table, checked(kAnd, kXor)), (Fitness{1, 0, 0, 0.8}));
  EXPECT_DOUBLE_EQ(FitnessOf(and_table, checked(kXor, kXnor)).function, 1 / std::sqrt(3));
  EXPECT_EQ(FitnessOf(".i 2\n.o 1\n11 1\n00 -\n", checked(kXnor, kXor)).function, 1);

  // The rails ignore the output gate: its six faults are untested, and it is silent on four words.
  Circuit unchecked{.inputs = 2,
                    .gates = {{1, 2, kAnd}, {1, 1, kInverter}},
                    .outputs = {Literal(3)},
                    .checks = {1, 4},
                    .parity = true};
  EXPECT_EQ(FitnessOf(and_table, unchecked), (Fitness{1, 1.0 / 151, 1.0 / 801, 0.8}));
  unchecked.outputs = {Literal(kZero)};
  EXPECT_EQ(FitnessOf(and_table, unchecked).function, 0);

  EXPECT_GT((Fitness{1, 0, 0, 0}), (Fitness{0.9, 1, 1, 1}));
  EXPECT_GT((Fitness{1, 1, 0.1, 0}), (Fitness{1, 0.5, 1, 1}));
}

TEST(PaperFitness, AnInvertedInputCostsARealInverter) {
  const Circuit wire{
      .inputs = 1, .outputs = {Literal(1)}, .checks = {kZero, kZero}, .parity = false};
  EXPECT_EQ(FitnessOf(".i 1\n.o 1\n0 1\n", wire), (Fitness{1, 1.0 / 101, 1.0 / 401, 0.9}));
}

TEST(Paper, ReachesTscOnSmallExamples) {
  for (const char* name : {"full_adder.blif", "dice.pla", "two_rail.bench"}) {
    const auto problem =
        Must(SetUpProblem(Parse(Example(name)), {.strategy = StrategyKind::kPaper}));
    const auto island = problem->strategy().NewIsland(1);
    for (int64_t work = 0; !island->best_cost() && work < 60'000'000;)
      work += island->Advance(100'000);
    ASSERT_TRUE(island->best_cost()) << name;
    EXPECT_TRUE(ProveRecord(*problem, island->Best()).ok()) << name;
  }
}

}  // namespace
}  // namespace tscgrid
