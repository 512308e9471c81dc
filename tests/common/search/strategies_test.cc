// What holds for both strategies, through the interface that they share.
#include <cmath>
#include <map>
#include <string>

#include "common/base/random.h"
#include "common/formats/blif_writer.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/island/selection.h"
#include "common/search/problem/problem.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

class Strategies : public testing::TestWithParam<std::string> {
 protected:
  static std::shared_ptr<const Problem> Make(const std::string& text, SettingValues values = {}) {
    values["strategy"] = GetParam();
    return MakeProblem(text, values);
  }

  // The proof of the best circuit some way past the first.
  static Record Solve(const Problem& problem) {
    const auto island = problem.strategy().NewIsland(1);
    for (int64_t work = 0; !island->best_cost() && work < 20'000'000;)
      work += island->Advance(10'000);
    if (!island->best_cost()) throw std::runtime_error("no TSC circuit was found");
    Search(*island, 30'000);
    Record record = Must(ProveRecord(problem, island->Best()));
    EXPECT_EQ(record.score(), island->best_score());
    return record;
  }
};

TEST_P(Strategies, SolveDegenerateSpecifications) {
  struct Case {
    std::string text;
    int least_gates;
  };
  const std::string y = ".names a b y\n11 1\n";
  const std::map<std::string, Case> cases = {
      {"constants", {".inputs a\n.outputs y z\n.names y\n.names z\n1\n", 0}},
      {"no inputs", {".outputs y\n.names y\n1\n", 0}},
      {"constant by logic", {".inputs a b\n.outputs y\n.names a b y\n1- 1\n0- 1\n", 0}},
      {"all free", {".i 2\n.o 1\n-- -\n", 0}},
      {"a wire", {".inputs a\n.outputs y\n.names a y\n1 1\n", 0}},
      {"the input itself", {".inputs a b\n.outputs b\n", 0}},
      {"an inverter", {".inputs a\n.outputs y\n.names a y\n0 1\n", 1}},
      {"all of one input", {".i 1\n.o 5\n0 01011\n1 00110\n", 1}},
      {"two inverters", {".inputs a b\n.outputs y z\n.names a y\n0 1\n.names b z\n0 1\n", 3}},
      {"equal outputs", {".inputs a b\n.outputs y z\n" + y + ".names a b z\n11 1\n", 2}},
      {"complements", {".inputs a b\n.outputs y z\n" + y + ".names y z\n0 1\n", 2}},
      {"an unused input", {".inputs a b c\n.outputs y\n" + y, 2}},
      {"a constant beside logic", {".inputs a b\n.outputs y z a\n" + y + ".names z\n1\n", 2}}};
  for (const auto& [name, c] : cases) {
    SCOPED_TRACE(name);
    const int gates = Solve(*Make(c.text)).verdict.gates;
    EXPECT_GE(gates, c.least_gates);
    if (GetParam() == "memetic") {
      EXPECT_EQ(gates, c.least_gates);
    }
  }
}

TEST_P(Strategies, KeepALockedCircuitAndItsNames) {
  const std::string text =
      ".inputs a b c\n.outputs y z\n.names a b t\n11 1\n.names t u\n1 1\n.names u c y\n01 1\n10 "
      "1\n.names z\n";
  const Record record = Solve(*Make(text, {{"locked", "true"}}));
  EXPECT_TRUE(Must(Prover(Parse(text), {.locked = true}).Prove(record.netlist)).tsc());
  EXPECT_THAT(WriteBlif(record.netlist),
              HasSubstr(".names a b t\n11 1\n.names t u\n1 1\n.names u c y\n"));
  EXPECT_EQ(record.function.cost, FromGates(3));
}

TEST_P(Strategies, NeverChangeALockedCircuitInAnyMigrant) {
  const auto problem = Make(Example("full_adder.blif"), {{"locked", "true"}});
  const auto island = problem->strategy().NewIsland(2);
  for (int i = 0; i < 200; ++i) {
    Search(*island, 300);
    const Circuit circuit = Must(problem->strategy().Decode(island->Emigrant().value()));
    ASSERT_EQ(circuit.outputs, problem->seed().outputs);
    ASSERT_EQ(std::vector(circuit.gates.begin(), circuit.gates.begin() + 5), problem->seed().gates);
  }
}

TEST_P(Strategies, AreSelfTestingOnCareWordsAlone) {
  const std::string text = ".i 3\n.o 1\n110 1\n011 1\n111 -\n000 -\n";
  const auto problem = Make(text, {{"care-words", "true"}});
  EXPECT_EQ(problem->prover().AppliedFreeWords(), 0);
  EXPECT_TRUE(Must(Prover(Parse(text), {.care_words = true}).Prove(Solve(*problem).netlist)).tsc());
}

TEST_P(Strategies, DoTheSameHoweverTheWorkIsSliced) {
  const auto problem = Make(Example("compare3.blif"));
  const auto whole = problem->strategy().NewIsland(7);
  const auto sliced = problem->strategy().NewIsland(7);
  const auto other = problem->strategy().NewIsland(8);
  Search(*whole, 21'000);
  Search(*other, 21'000);
  for (int i = 0; i < 3000; ++i) Search(*sliced, 7);
  const std::optional<Genotype> emigrant = whole->Emigrant();
  EXPECT_EQ(emigrant, sliced->Emigrant());
  EXPECT_NE(emigrant, other->Emigrant());
}

TEST_P(Strategies, AnImmigrantBringsItsCircuit) {
  const auto problem = Make(".i 2\n.o 2\n11 10\n01 01\n10 01\n");
  const Record record = Solve(*problem);
  const auto island = problem->strategy().NewIsland(5);
  Must(island->Immigrate(record.genotype));
  EXPECT_LE(Must(ProveRecord(*problem, island->Best())).verdict.gates, record.verdict.gates);
}

TEST_P(Strategies, ADamagedGenotypeNeverYieldsAFalseClaim) {
  for (const char* locked : {"false", "true"}) {
    const std::string text =
        ".inputs a b\n.outputs y z\n.names a b y\n11 1\n.names a b z\n01 1\n10 1\n";
    const auto problem = Make(text, {{"locked", locked}});
    const Genotype good = Solve(*problem).genotype;
    int refused = 0;
    ForAll(400, [&] {
      Genotype bad = good;
      for (int flips = Draw(1, 3); flips > 0; --flips) {
        char& byte = bad[Draw(0, static_cast<int>(bad.size()) - 1)];
        byte = static_cast<char>(byte ^ 1 << Draw(0, 7));
      }
      if (Draw(0, 9) == 0) bad.resize(Draw(0, 2 * static_cast<int>(bad.size())));
      refused += ProveRecord(*problem, bad).ok() ? 0 : 1;
      const auto island = problem->strategy().NewIsland(1);
      island->Immigrate(bad).IgnoreError();
      Search(*island, 100);
      Require(!island->best_cost() || ProveRecord(*problem, island->Best()).ok(),
              "the island's best is TSC");
    });
    EXPECT_GT(refused, 100);
  }
}

INSTANTIATE_TEST_SUITE_P(Both, Strategies, testing::Values("memetic", "paper"),
                         [](const auto& strategy) { return strategy.param; });

TEST(Memetic, FindsAProvedCircuitForAnySpecification) {
  ForAll(150, [] {
    Settings settings;
    settings.rules.care_words = Draw(0, 1) == 0;
    const auto problem =
        Must(SetUpProblem(DrawSpecificationOf(DrawCircuit(Draw(1, 10), 20)), settings));
    const auto island = problem->strategy().NewIsland(Draw(0, 100));
    Search(*island, 3000);
    Require(island->best_cost().has_value(), "a circuit");
    Require(Must(ProveRecord(*problem, island->Best())).score() == island->best_score(),
            "its size and depth");
    Require(Must(ProvePlain(*problem, EncodePlain(island->plain()))).cost <=
                problem->cost_model().Of(problem->seed()),
            "the plain circuit");
  });
}

TEST(Memetic, LocksAnyNetlistOrNamesTheFault) {
  std::map<bool, int> lockable;
  ForAll(400, [&] {
    Settings settings;
    settings.rules = {.locked = true, .care_words = Draw(0, 1) == 0};
    const auto problem = SetUpProblem(DrawSpecificationOf(DrawCircuit(Draw(3, 9), 10)), settings);
    ++lockable[problem.ok()];
    if (!problem.ok())
      return Require(ErrorOf(problem).find("stuck-at-") != std::string::npos, ErrorOf(problem));
    const auto island = (*problem)->strategy().NewIsland(Draw(0, 100));
    Search(*island, 2000);
    Require(island->best_cost() && ProveRecord(**problem, island->Best()).ok(),
            "a proved circuit with the lock intact");
  });
  EXPECT_GT(lockable[true], 50);
  EXPECT_GT(lockable[false], 50);
}

TEST(Problem, SaysWhyItCannotSearch) {
  const auto error = [](const std::string& text, const SettingValues& values) {
    return ErrorOf(SetUpProblem(Parse(text), Must(ParseSettings(values))));
  };
  EXPECT_THAT(error(".inputs a b\n.outputs y\n.names a b t\n11 1\n.names t a y\n11 1\n",
                    {{"locked", "true"}}),
              HasSubstr("cannot be made TSC: gate 'y' input 2 ('a') stuck-at-1"));
  EXPECT_THAT(error(".inputs a b c\n.outputs y\n.names a b c y\n111 1\n",
                    {{"locked", "true"}, {"strategy", "paper"}}),
              HasSubstr("only gates of one or two inputs"));
  const std::string inverters = ".inputs a\n.outputs x y z\n.names a x\n0 1\n.names a y\n0 1\n";
  EXPECT_THAT(error(inverters + ".names a z\n0 1\n", {{"locked", "true"}}),
              HasSubstr("gate 'x' output stuck-at-0 cannot be signalled"));
  EXPECT_EQ(error(inverters + ".names y z\n0 1\n", {{"locked", "true"}}), "no error");
  EXPECT_THAT(error(Example("dice.pla"), {{"locked", "true"}}),
              HasSubstr("needs a netlist of gates"));
  EXPECT_THAT(error(".i 1\n.o 1\n- -\n", {{"care-words", "true"}}),
              HasSubstr("leaves no input word"));
  EXPECT_THAT(error(Example("compare3.blif"), {{"strategy", "paper"}, {"address-bits", "3"}}),
              HasSubstr("leaves no room"));
}

TEST(Problem, RefusesASeedForAnotherFunction) {
  const std::string seed = EncodePlain(MakeProblem(".i 2\n.o 1\n11 1\n")->seed());
  EXPECT_TRUE(ProblemFromText(".i 2\n.o 1\n11 1\n", {}, seed).ok());
  EXPECT_THAT(ErrorOf(ProblemFromText(".i 2\n.o 1\n10 1\n", {}, seed)),
              HasSubstr("does not compute"));
}

TEST(Settings, ErrorsNameTheFlag) {
  EXPECT_EQ(Must(ParseSettings({{"evaluations", "5e6"}})).evaluations, 5'000'000);
  for (const auto& [name, value] : SettingValues{{"time", "60"},
                                                 {"evaluations", "0"},
                                                 {"seed", "-1"},
                                                 {"strategy", "fast"},
                                                 {"stop-at-gates", "1.5"},
                                                 {"migration-rate", "nan"},
                                                 {"address-bits", "5"}}) {
    EXPECT_THAT(ErrorOf(ParseSettings({{name, value}})), testing::StartsWith("--" + name));
  }
}

TEST(Selection, IsLinearWithTheBestTwiceTheMedian) {
  constexpr int kDraws = 500'000;
  Random random(1);
  for (const int size : {2, 5, 32}) {
    std::vector<int> counts(size);
    for (int i = 0; i < kDraws; ++i) ++counts[SelectRank(size, random)];
    for (int rank = 0; rank < size; ++rank) {
      const double expected = kDraws * 2.0 * (size - 1 - rank) / (size * (size - 1));
      EXPECT_NEAR(counts[rank], expected, 4 * std::sqrt(expected)) << rank << " of " << size;
    }
    EXPECT_NEAR(2.0 * counts[0] / (counts[(size - 1) / 2] + counts[size / 2]), 2, 0.05);
  }
}

}  // namespace
}  // namespace tscgrid
