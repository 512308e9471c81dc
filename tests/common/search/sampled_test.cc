// The sampled search, from its islands up.
#include "common/search/sampled/sampled.h"

#include "absl/strings/str_replace.h"
#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/redundant_copies.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/moves/editor.h"
#include "common/search/parts/partition.h"
#include "common/search/problem/warm_start.h"
#include "common/search/sampled/annealing_pass.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/plan.h"
#include "common/search/seed/gate_builder.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

Record Solve(const Problem& problem, int64_t evaluations) {
  const auto island = problem.strategy().NewIsland(1);
  Search(*island, evaluations);
  if (!island->best_score()) throw std::runtime_error("no TSC circuit was found");
  Record record = Must(ProveRecord(problem, island->Best()));
  EXPECT_EQ(record.score(), island->best_score());
  return record;
}

std::string TextOf(const Circuit& plain) {
  return WriteBlif(SpecificationOf(TruePolarity(Tidy(plain))));
}

// Small circuits never get this search by themselves. On them, enumeration can be its judge.
TEST(Sampled, WhatIslandsClaimIsTscUnderEveryRule) {
  int judged = 0;
  ForAll(40, [&] {
    const Circuit drawn = DrawCircuit(Draw(3, 12), 80);
    Specification specification = DrawSpecificationOf(drawn);
    const Rules rules = DrawRules(specification);
    const Prover prover(specification, rules);
    if (!prover.CheckSomeWordIsApplied().ok()) return;
    const auto strategy = Must(NewSampledStrategy(Must(PrepareSeed(Tidy(drawn), prover)),
                                                  specification, rules, *GateCountModel()));
    const auto island = strategy->NewIsland(Draw(1, 1000));
    Search(*island, 15'000);
    Require(prover.ComputesFunction(
                ToNetlist(TruePolarity(Tidy(island->plain())), specification)) == Truth::kYes,
            "its plain circuit is right");
    if (!island->best_score())
      return Require(specification.occurring || rules.care_words || rules.max_depth,
                     "only constraints leave it with nothing");
    const Netlist netlist = ToNetlist(Must(strategy->Decode(island->Best())), specification);
    Require(Must(prover.Prove(Parse(WriteBlif(netlist)).function)).tsc(), "it is TSC");
    ++judged;
  });
  EXPECT_GT(judged, 20);
}

// No prover stands between the windows and this judge.
TEST(Sampled, WindowsKeepTheFunctionAndRaiseNoFalseAlarm) {
  int tsc = 0;
  ForAll(30, [&] {
    Circuit drawn = DrawCircuit(Draw(6, 11), 150);
    for (int s = drawn.first_gate(); s < drawn.signal_count(); s += 7)
      drawn.outputs.emplace_back(s);
    Plan plan{Tidy(drawn)};
    const Prover prover(SpecificationOf(TruePolarity(plan.circuit)), {});
    const Circuit conditions = NoConditions(drawn.inputs, static_cast<int>(drawn.outputs.size()));
    const std::vector<InputWord> no_words;
    WordStore words(conditions, no_words);
    Random random(Draw(0, 1000));
    GroupedCircuit circuit{plan.circuit};
    for (const bool plain : {true, false}) {
      if (!plain)
        circuit = AddRedundancy(plan, Draw(0, 1) == 0 ? Scheme::kTwins : Scheme::kDuplication,
                                nullptr, words, random, {});
      AnnealingPass pass(circuit,
                         {.plain = plain ? std::optional(Surcharges()) : std::nullopt,
                          .start = {0.5, 1},
                          .moves = plain ? 500 : 8000,
                          .most_whole_gates = 12},
                         words, random);
      while (pass.Step()) {
      }
      circuit = pass.circuit();
      plan.circuit = circuit.logic;
    }
    const std::optional<Circuit> built = BuildChecker(circuit, words.rows());
    if (!built) return;
    const Verdict verdict = Must(prover.Prove(ToNetlist(*built, prover.specification())));
    Require(verdict.wrong_outputs.empty() && verdict.false_alarms == 0, "it is right");
    tsc += verdict.tsc() ? 1 : 0;
  });
  EXPECT_GT(tsc, 20);
}

TEST(Sampled, TheFirstRecordIsADuplicateOfTheTextbookSize) {
  const WarmStart warm = Must(StartFrom(Parse(WideAdder(9)), {}, std::nullopt));
  EXPECT_EQ(warm.record.value().verdict.gates, 45 + DuplicationOverhead(45, 10));
  EXPECT_EQ(RecoverGroups(Must(warm.problem->strategy().Decode(warm.record.value().genotype)))
                .groups.size(),
            10);
}

TEST(Sampled, ADuplicateOfOutputsThatAreNeverBothOneIsRepaired) {
  GateBuilder builder(17, 100);
  Literal all = kTrue;
  for (int i = 2; i <= 17; ++i) all = builder.And(all, Literal(i));
  const std::vector outputs = {builder.And(all, Literal(1)), builder.And(all, ~Literal(1))};
  const Circuit plain = std::move(builder).Finish(outputs);
  const WarmStart warm = Must(StartFrom(Parse(TextOf(plain)), {}, std::nullopt));
  EXPECT_EQ(warm.record.value().verdict.gates, 17 + DuplicationOverhead(17, 2) + 4);
}

TEST(Sampled, DuplicationIsNotChargedForWiresOrConstants) {
  const auto problem = MakeProblem(
      ".inputs a b\n.outputs y same wire one\n.names a b y\n11 1\n.names y same\n1 1\n.names a "
      "wire\n1 1\n.names one\n1\n");
  EXPECT_EQ(ComparedOutputs(problem->seed()), 1);
  EXPECT_EQ(DuplicationOverhead(0, 0), 0);
}

TEST(Sampled, AWideAdderEndsFarBelowDuplication) {
  const Record record = Solve(*MakeProblem(WideAdder(10)), 400'000);
  EXPECT_TRUE(record.verdict.by_solver);
  EXPECT_LE(record.verdict.gates, 85);
}

TEST(Sampled, SteersTowardsADepthThatTheSeedExceeds) {
  EXPECT_LE(Solve(*MakeProblem(WideAdder(10), {{"max-depth", "17"}}), 400'000).verdict.depth, 17);
}

TEST(Sampled, UsesDontCaresOfAWideCircuit) {
  // A parity of 20 inputs that matters only where the first 19 are 0.
  std::string inputs, chain = ".names x0 p0\n1 1\n";
  for (int i = 0; i < 20; ++i) absl::StrAppend(&inputs, " x", i);
  for (int i = 1; i < 20; ++i)
    absl::StrAppend(&chain, ".names p", i - 1, " x", i, " p", i, "\n01 1\n10 1\n");
  const std::string text =
      absl::StrCat(".inputs", inputs, "\n.outputs p19\n", chain, ".exdc\n.names", inputs, " p19\n",
                   std::string(19, '0'), "- 0\n");
  EXPECT_EQ(Solve(*MakeProblem(text), 20'000).verdict.gates, 0);
}

TEST(Sampled, ALockedCircuitStandsOrItsFaultIsNamed) {
  EXPECT_EQ(Solve(*MakeProblem(WideAdder(12), {{"locked", "true"}}), 50'000).function.cost,
            FromGates(60));

  // The two never hold together.
  const std::string redundant = WideAdder(12) + "OUTPUT(never)\nnever = AND(g3, h3)\n";
  EXPECT_THAT(ErrorOf(ProblemFromText(redundant, {{"locked", "true"}})), HasSubstr("gate 'never'"));
  Solve(*MakeProblem(redundant), 1);
}

TEST(Sampled, LocksGatesOfAnyWidthAndStartsFromItsOwnResult) {
  const std::string text =
      ".inputs a b c d e\n.outputs y z\n.names a b c d t\n1111 0\n.names t d e y\n100 1\n010 "
      "1\n001 1\n111 1\n"
      ".names t a e z\n11- 1\n0-1 1\n";
  const Record record = Solve(*MakeProblem(text, {{"locked", "true"}}), 30'000);
  EXPECT_EQ(record.function.cost, FromGates(3));
  EXPECT_EQ(record.verdict.wide_gates, 3);
  EXPECT_THAT(WriteBlif(record.netlist), HasSubstr(".names a b c d t\n1111 0\n"));
  const WarmStart warm = Must(StartFrom(Parse(text), {.rules = {.locked = true}}, record.netlist));
  EXPECT_EQ(warm.record.value().cost, record.cost);
}

TEST(Sampled, AnIslandGoesOnFromAnImmigrant) {
  const auto problem = MakeProblem(WideAdder(10));
  const auto source = problem->strategy().NewIsland(1);
  Search(*source, 100'000);
  for (const Genotype& genotype : {source->Best(), source->Emigrant().value()}) {
    Must(problem->strategy().CheckForm(genotype));
    const auto island = problem->strategy().NewIsland(2);
    Must(island->Immigrate(genotype));
    Search(*island, 1);
    EXPECT_EQ(island->best_cost(), source->best_cost());
  }
  Circuit wrong = Must(problem->strategy().Decode(source->Best()));
  std::swap(wrong.outputs[0], wrong.outputs[1]);
  EXPECT_THAT(ErrorOf(source->Immigrate(Must(problem->strategy().Encode(wrong)))),
              HasSubstr("wrong function"));
}

TEST(Sampled, AnotherMachineRebuildsTheSameSearchFromTheSeed) {
  const auto first = MakeProblem(WideAdder(12));
  const auto second = Must(ProblemFromText(WideAdder(12), {}, first->encoded_seed()));
  const FoundRecord found = FirstRecords(*first, 3).back();
  EXPECT_EQ(FirstRecords(*second, 3).back().genotype, found.genotype);
  EXPECT_EQ(Must(ProveRecord(*second, found.genotype)).verdict.gates, found.gates);
}

// Copies of a circuit side by side, a wire, and one more gate on inputs of its own.
Circuit SideBySide(const Circuit& part, int copies) {
  const int inputs = copies * part.inputs + 2;
  const std::vector<Literal> literals = InputLiterals(inputs);
  GateBuilder builder(inputs, 1000);
  std::vector<Literal> outputs = {literals[0],
                                  builder.And(literals[inputs - 2], literals[inputs - 1])};
  for (size_t copy = 0; copy < static_cast<size_t>(copies); ++copy) {
    for (const Literal output :
         builder.Append(part, std::span(literals).subspan(copy * part.inputs, part.inputs)))
      outputs.push_back(output);
  }
  return std::move(builder).Finish(outputs);
}

TEST(Parts, EqualOnesAreSearchedOnceAndJoinedByTwoGatesEach) {
  const auto alone = MakeProblem(Example("full_adder.blif"));
  const auto problem = MakeProblem(TextOf(SideBySide(alone->seed(), 6)));
  const std::vector<IndependentPart> parts = Partition(problem->seed());
  ASSERT_EQ(parts.size(), 2);
  EXPECT_EQ(parts[0].instances.size(), 6);

  const Record record = Solve(*problem, 300'000);
  EXPECT_EQ(record.verdict.gates, 6 * Solve(*alone, 200'000).verdict.gates + 2 + 2 * 6);
  const auto resumed = problem->strategy().NewIsland(2);
  Must(resumed->Immigrate(record.genotype));
  Search(*resumed, 1);
  EXPECT_EQ(resumed->best_cost(), record.cost);
}

TEST(Parts, GainsInDifferentPartsCombine) {
  const auto problem = MakeProblem(
      WideAdder(4) +
      absl::StrReplaceAll(
          WideAdder(3),
          {{"a", "A"}, {"b", "B"}, {"c", "C"}, {"g", "G"}, {"h", "H"}, {"p", "P"}, {"s", "S"}}));
  std::vector<std::unique_ptr<Island>> islands;
  const auto combined = problem->strategy().NewIsland(0);
  int best_alone = INT32_MAX;
  for (int seed = 1; seed <= 12; ++seed) {
    // Three turns, each of which goes to one of the two parts.
    Search(*islands.emplace_back(problem->strategy().NewIsland(seed)), 6004);
    best_alone = std::min(best_alone, ToGates(islands.back()->best_cost()).value());
    Must(combined->Immigrate(islands.back()->Best()));
  }
  Search(*combined, 1);
  EXPECT_LT(Must(ProveRecord(*problem, combined->Best())).verdict.gates, best_alone);
}

TEST(CircuitCodec, ACircuitPastTheFirstReleasesLimitsComesBackWhole) {
  Circuit circuit{.inputs = 2000};
  Random random(1);
  while (circuit.gate_count() < 70'000)
    circuit.Add({random.Below(circuit.signal_count()), random.Below(circuit.signal_count()), kXor});
  circuit.outputs = {Literal(circuit.signal_count() - 1, true)};
  EXPECT_EQ(Must(DecodePlain({2000, 1}, EncodePlain(circuit))), circuit);
}

}  // namespace
}  // namespace tscgrid
