// The search by blocks.
#include "common/search/blocks/blocks.h"

#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/search/blocks/duplication.h"
#include "common/search/blocks/preparation.h"
#include "common/search/moves/editor.h"
#include "common/search/seed/abc.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

// Small circuits never get this search by themselves. On them, enumeration can be its judge.
TEST(Blocks, WhatTheyAssembleIsTscByEnumeration) {
  int judged = 0;
  ForAll(25, [&] {
    const Circuit drawn = DrawCircuit(Draw(8, 13), 120);
    const Prover prover({.function = ToNetlist(drawn, PortsOf(drawn))}, {});
    const PreparedSeed seed = Must(PrepareSeed(Tidy(drawn), prover));
    const auto strategy = Must(NewBlockStrategy(
        seed.circuit, seed.Sample(prover.specification(), {}), *GateCountModel(), {}));
    const auto island = strategy->NewIsland(Draw(1, 1000));
    Search(*island, 20'000);
    for (const Genotype& genotype : {island->Best(), island->Emigrant().value()}) {
      const Netlist netlist = ToNetlist(Must(strategy->Decode(genotype)), prover.specification());
      const Verdict verdict = Must(prover.Prove(Parse(WriteBlif(netlist)).function));
      Require(verdict.tsc(), "it is TSC");
      judged += verdict.gates > 20 ? 1 : 0;
    }
  });
  EXPECT_GT(judged, 10);
}

TEST(Blocks, AWideCircuitShrinksBelowDuplication) {
  const auto problem = MakeProblem(WideAdder(16));
  const auto island = problem->strategy().NewIsland(1);
  Search(*island, 1'000'000);
  const Record record = Must(ProveRecord(*problem, island->Best()));
  EXPECT_TRUE(record.verdict.by_solver);
  EXPECT_EQ(record.verdict.gates, ToGates(island->best_cost()));
  EXPECT_LT(record.verdict.gates, 2 * problem->seed().total_gates());
}

TEST(Blocks, GainsInDifferentPartsCombine) {
  const auto problem = MakeProblem(WideAdder(64));
  std::vector<std::unique_ptr<Island>> islands;
  int best_alone = INT32_MAX;
  for (int seed = 1; seed <= 4; ++seed) {
    Search(*islands.emplace_back(problem->strategy().NewIsland(seed)), 40'000);
    best_alone = std::min(best_alone, ToGates(islands.back()->best_cost()).value());
  }
  const auto combined = problem->strategy().NewIsland(5);
  for (const auto& island : islands) Must(combined->Immigrate(island->Best()));
  Search(*combined, 1);
  EXPECT_LT(Must(ProveRecord(*problem, combined->Best())).verdict.gates, best_alone - 20);
}

TEST(Blocks, ALockedCircuitStandsOrItsFaultIsNamed) {
  const auto problem = MakeProblem(WideAdder(12), {{"locked", "true"}});
  const auto island = problem->strategy().NewIsland(1);
  Search(*island, 100'000);
  EXPECT_EQ(Must(ProveRecord(*problem, island->Best())).function_cost, FromGates(60));

  // The two never hold together.
  const std::string redundant = WideAdder(12) + "OUTPUT(never)\nnever = AND(g3, h3)\n";
  EXPECT_THAT(ErrorOf(ProblemFromText(redundant, {{"locked", "true"}})), HasSubstr("gate 'never'"));
  const auto cleaned = MakeProblem(redundant);
  Must(ProveRecord(*cleaned, FirstRecords(*cleaned, 1)[0].genotype));
}

TEST(Blocks, DuplicationIsFaultSecureAndOfTheTextbookSize) {
  const auto adder = MakeProblem(WideAdder(9));
  EXPECT_EQ(Must(ProveRecord(*adder, Must(adder->strategy().Encode(Duplicate(adder->seed())))))
                .verdict.gates,
            adder->seed().total_gates() + DuplicationOverhead(adder->seed().total_gates(), 10));
  ForAll(100, [] {
    const Circuit drawn = DrawCircuit(Draw(2, 6), 20);
    const Specification specification{.function = ToNetlist(drawn, PortsOf(drawn))};
    const Circuit both = Duplicate(Tidy(drawn));
    if (both.checks.empty()) return;
    const Verdict verdict = Must(Prover(specification, {}).Prove(ToNetlist(both, specification)));
    Require(verdict.wrong_outputs.empty() && verdict.false_alarms + verdict.silent_errors == 0,
            "it is right and secure");
  });
}

TEST(Blocks, AbcsCircuitIsReadBack) {
  // The OR of all products of one `a` and one `b`, which is the product of two ORs.
  Circuit wasteful{.inputs = 8, .outputs = {Literal(kZero)}};
  for (int product = 0; product < 16; ++product) {
    const Literal term =
        wasteful.Add(Gate::Of(kAnd, Literal(1 + product / 4), Literal(5 + product % 4)));
    wasteful.outputs[0] =
        wasteful.Add(Gate::Of(kAnd, wasteful.outputs[0] ^ true, term ^ true)) ^ true;
  }
  EXPECT_EQ(OptimiseWithAbc(Tidy(wasteful)).value().total_gates(), 7);
}

TEST(Blocks, AnotherMachineRebuildsTheSameSearchFromTheSeed) {
  const auto first = MakeProblem(WideAdder(12));
  const auto second = Must(ProblemFromText(WideAdder(12), {}, first->encoded_seed()));
  const FoundRecord found = FirstRecords(*first, 3).back();
  EXPECT_EQ(FirstRecords(*second, 3).back().genotype, found.genotype);
  EXPECT_EQ(Must(ProveRecord(*second, found.genotype)).verdict.gates, found.gates);
}

}  // namespace
}  // namespace tscgrid
