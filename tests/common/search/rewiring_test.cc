// The parts of a sampled walk.
#include "common/search/checker/redundant_copies.h"
#include "common/search/moves/editor.h"
#include "common/search/rewiring/cdcl.h"
#include "common/search/rewiring/sampled_walk.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/word_store.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

TEST(Cdcl, AgreesWithEnumerationAsClausesAreAdded) {
  int refuted = 0;
  Cdcl solver;
  ForAll(300, [&] {
    const int variables = Draw(1, 10);
    solver.Reset();
    for (int i = 0; i < variables; ++i) solver.NewVariable(Draw(0, 1) == 1);
    TruthTable models(variables, true);
    for (int round = 0; round < 6; ++round) {
      for (int i = 0; i < variables; ++i) {
        std::vector<int> clause(Draw(2, 4));
        TruthTable satisfied(variables);
        for (int& literal : clause) {
          literal = Draw(0, 2 * variables - 1);
          satisfied |=
              TruthTable::Input(variables, literal / 2) ^ TruthTable(variables, literal % 2 == 1);
        }
        solver.AddClause(clause);
        models &= satisfied;
      }
      int budget = 100'000;
      const Cdcl::Result result = solver.Solve(budget);
      Require(result == (models.Any() ? Cdcl::Result::kSatisfiable : Cdcl::Result::kUnsatisfiable),
              "the answer is right");
      Word model = 0;
      for (int i = 0; i < variables; ++i) model |= solver.ValueOf(2 * i) ? 1U << i : 0;
      Require(!models.Any() || models.Get(model), "its values are a model");
    }
    refuted += models.Any() ? 0 : 1;
  });
  EXPECT_GT(refuted, 30);
}

// A pool that starts with one word, so that all falls to the solver.
Window BlindWindow(const GroupedCircuit& circuit) {
  const int inputs = circuit.logic.inputs;
  Window window{.circuit = circuit,
                .conditions = NoConditions(inputs, static_cast<int>(circuit.logic.outputs.size())),
                .words = WordRows(inputs, 8),
                .spare_words = 64,
                .whole = true};
  std::fill_n(window.words.tests[0], 8, ~uint64_t{0});
  return window;
}

TEST(SampledWalk, KeepsOutputsAndGroupsOnWordsThatItHasNeverSeen) {
  int64_t accepted = 0, refuted = 0;
  ForAll(60, [&] {
    const Circuit plain = Tidy(DrawCircuit(Draw(4, 12), 60));
    const Circuit conditions = NoConditions(plain.inputs, 0);
    const std::vector<InputWord> no_words;
    WordStore all(conditions, no_words);
    const int kind = Draw(0, 2);
    Random random(Draw(0, 1000));
    SampledWalk walk(BlindWindow(kind == 0   ? GroupedCircuit{plain}
                                 : kind == 1 ? Duplicate(plain)
                                             : TwinRegions(plain, {}, all.rows())),
                     kind == 0 ? std::optional(Surcharges()) : std::nullopt, random);
    for (int move = 0; move < 2000; ++move) walk.Step({1.5, 1});
    accepted += walk.statistics().accepted;
    refuted += walk.statistics().refuted;

    const GroupedCircuit result = walk.circuit();
    const int chunks = all.rows().chunks;
    const Rows wanted = ValuesOf(plain, all.rows(), plain.outputs);
    const Rows found = ValuesOf(result.logic, all.rows(), result.logic.outputs);
    Require(std::equal(wanted[0], wanted[static_cast<int>(plain.outputs.size())], found[0]),
            "the outputs are the same");
    for (const ParityGroup& group : result.groups) {
      const Rows checks = ValuesOf(result.logic, all.rows(),
                                   std::vector<Literal>(group.checks.begin(), group.checks.end()));
      for (int i = 0; i < chunks; ++i) {
        uint64_t alarm = Spread(group.parity);
        for (int row = 0; row < std::ssize(group.checks); ++row) alarm ^= checks[row][i];
        Require(alarm == 0, "there is no false alarm");
      }
    }
  });
  EXPECT_GT(accepted, 5000);
  EXPECT_GT(refuted, 200);
}

TEST(SampledWalk, TakesTheSameStepsOnEveryVectorTarget) {
  const auto problem = MakeProblem(WideAdder(10));
  const Circuit conditions = NoConditions(21, 11);
  const std::vector<InputWord> first_words = problem->prover().SampleWords(2048);
  std::optional<GroupedCircuit> first;
  for (const VectorTarget& target : VectorTargets()) {
    WordStore words(conditions, first_words);
    Random random(1);
    SampledWalk walk(words.WholeWindow(TwinRegions(problem->seed(), {}, words.rows()), random),
                     std::nullopt, random, target);
    for (int move = 0; move < 20'000; ++move) walk.Step({0.5, 1});
    EXPECT_GT(walk.statistics().accepted, 100);
    if (!first) first = walk.circuit();
    EXPECT_EQ(walk.circuit(), first) << target.name;
  }
}

}  // namespace
}  // namespace tscgrid
