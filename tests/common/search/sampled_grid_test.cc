// Sampled islands that know their budget, or have company.
#include "common/cost/gate_count.h"
#include "common/grid/island_runner.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/problem/record.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/line_judge.h"
#include "common/search/sampled/pace.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

void Work(Pace& pace, int64_t moves) {
  while (moves-- > 0) pace.CountMove();
}

TEST(Pace, MostOfAKnownBudgetGoesToALastRoundThatEndsInTime) {
  Pace pace(100);
  pace.Expect({.evaluations_left = 1'000'000});
  while (!pace.BeginsLastRound(0.4, false)) Work(pace, pace.Share(1));
  EXPECT_LT(pace.work(), 200'000);
  Work(pace, pace.BeginShaping(1));
  EXPECT_FALSE(pace.IsShapingTime());
  const int64_t checking = pace.BeginChecking(1, false);
  EXPECT_GT(checking, 400'000);
  EXPECT_LT(pace.work() + checking, 950'000);

  EXPECT_EQ(pace.Expect({.evaluations_left = 1'000'000 - pace.work()}), std::nullopt);
  EXPECT_LT(pace.Expect({.evaluations_left = 1000}).value(), 1000);
}

TEST(Pace, ABudgetOfWeeksIsNotStakedOnOnePass) {
  Pace pace(10);
  Work(pace, 5'000'000);
  pace.Expect({.evaluations_left = 5'000'000});
  EXPECT_FALSE(pace.BeginsLastRound(0.4, false));
  pace.Expect({.evaluations_left = 1'000'000});
  EXPECT_TRUE(pace.BeginsLastRound(0.4, false));
  pace.Expect({});
  pace.BeginsLastRound(0.4, false);
  EXPECT_FALSE(pace.is_last_round());
}

TEST(Prospect, OnlyOneStoppingRuleIsPlannedFor) {
  Settings rules{.time = absl::Minutes(1)};
  EXPECT_NE(Prospect::Of(rules, 4, {}, 0).deadline, absl::InfiniteFuture());
  rules.evaluations = 1000;
  EXPECT_EQ(Prospect::Of(rules, 4, {}, 200).evaluations_left, 200);
  EXPECT_EQ(Prospect::Of(rules, 4, {}, 200).deadline, absl::InfiniteFuture());
  rules.stop_at_gates = 10;
  EXPECT_EQ(Prospect::Of(rules, 4, {}, 200).evaluations_left, std::nullopt);
}

TEST(SampledGrid, ABudgetGivesTheSameCircuitHoweverItIsSliced) {
  const auto problem = MakeProblem(WideAdder(10));
  const auto search = [&](int64_t slice) {
    const auto island = problem->strategy().NewIsland(1);
    for (int64_t left = 60'000; left > 0; left -= island->Advance(std::min(slice, left)))
      island->Expect({.evaluations_left = left});
    return island->Best();
  };
  EXPECT_EQ(search(7), search(60'000));
}

TEST(SampledGrid, MigratingIslandsBeatTheBestOfIsolatedOnes) {
  const auto problem = MakeProblem(WideAdder(90));
  constexpr int kIslands = 6;
  constexpr int kSlice = 1000;
  const auto search = [&](bool migrate) {
    std::vector<std::unique_ptr<Island>> islands(kIslands);
    for (int i = 0; i < kIslands; ++i) islands[i] = problem->strategy().NewIsland(i);
    Random random(1);
    for (int64_t left = 50'000; left > 0; left -= kSlice) {
      for (int i = 0; i < kIslands; ++i) {
        islands[i]->Expect({migrate ? kIslands : 1, left});
        Search(*islands[i], kSlice);
        if (const std::optional<Genotype> emigrant =
                migrate ? islands[i]->Emigrant() : std::nullopt)
          Must(islands[(i + 1 + random.Below(kIslands - 1)) % kIslands]->Immigrate(*emigrant));
      }
    }
    Island& best =
        **std::ranges::min_element(islands, {}, [](const auto& each) { return each->best_cost(); });
    return Must(ProveRecord(*problem, best.Best())).verdict.gates;
  };
  EXPECT_LT(search(true), search(false));
}

TEST(LineJudge, BuildsInAFaultThatTheProverFindsRedundant) {
  const auto problem = MakeProblem(WideAdder(9));
  const Circuit& seed = problem->seed();
  const SampledSetup setup{seed, NoConditions(seed.inputs, static_cast<int>(seed.outputs.size())),
                           problem->prover().SampleWords(2048), problem->prover(),
                           problem->cost_model()};
  WordStore words(setup.conditions, setup.first_words);
  LineJudge judge(setup, words, {});
  Random random(1);
  Line line{.plan = {seed}};
  line.checked = AddRedundancy(line.plan, Scheme::kTwins, nullptr, words, random, {});
  // a AND (a OR b) is a, so the two checks cancel, and the OR can be stuck at 1 unnoticed.
  Circuit& logic = line.checked.logic;
  const Literal either = ~logic.Add(Gate::Of(kAnd, ~Literal(1), ~Literal(2)));
  const Signal same = logic.Add(Gate::Of(kAnd, Literal(1), either)).signal();
  line.checked.groups[0].checks.insert(line.checked.groups[0].checks.end(), {1, same});
  line.checked = Compact(line.checked);
  judge.Finish(line, true);

  LineJudge::Outcome outcome = judge.Prove(line);
  EXPECT_FALSE(line.proved);
  Line repaired = outcome.repaired.value();
  judge.Prove(repaired);
  EXPECT_TRUE(repaired.proved);
  EXPECT_LT(repaired.rank, line.rank);
}

}  // namespace
}  // namespace tscgrid
