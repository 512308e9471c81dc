// Searches with a library.
#include "absl/strings/str_replace.h"
#include "common/cost/area.h"
#include "common/formats/blif_writer.h"
#include "common/search/problem/warm_start.h"
#include "tests/support/certificates.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/libraries.h"
#include "tests/support/netlists.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

Record BestInCells(const Problem& problem, int64_t evaluations, bool knows_budget = false) {
  const auto island = problem.strategy().NewIsland(1);
  if (knows_budget) island->Expect({.evaluations_left = evaluations});
  Search(*island, evaluations);
  if (!island->best_score()) throw std::runtime_error("no TSC circuit was found");
  Record record = Must(ProveRecord(problem, island->Best()));
  EXPECT_EQ(record.score(), island->best_score());
  EXPECT_EQ(record.cost, FromArea(record.verdict.cells.value().area));
  return record;
}

std::set<std::string> CellsOf(const Netlist& netlist) {
  std::set<std::string> names;
  for (const Node& node : netlist.nodes) {
    if (node.cell != nullptr) names.insert(node.cell->name);
  }
  return names;
}

constexpr const char* kMappedMajority =
    ".inputs a b c\n.outputs y z\n.gate oai21 A=a B=b C=c Y=p\n.gate nand2x2 A=a B=b Y=q\n"
    ".gate nand2 A=p B=q Y=y\n.gate cheap_nor A=a B=c Y=r\n.gate buf A=r Y=z\n";

TEST(CellSearch, WhatIslandsClaimIsTscUnderEveryRuleAndHasACertificate) {
  int judged = 0;
  ForAll(40, [&] {
    const std::string liberty = std::array{
        SmallLiberty(), absl::StrReplaceAll(SmallLiberty(), {{"area : 8;", "area : 12;"}}),
        SmallLiberty({"inv", "nor2"}), SmallLiberty({"inv", "nand2", "oai21"})}[Draw(0, 3)];
    Specification specification = DrawSpecificationOf(DrawCircuit(Draw(2, 12), 50));
    specification.library = LibraryOf(liberty);
    Rules rules = DrawRules(specification);
    if (Draw(0, 3) == 0) rules.max_delay = Draw(300, 1500);
    if (Draw(0, 3) == 0) rules.max_fanout = Draw(3, 8);
    if (!Prover(specification, rules).CheckSomeWordIsApplied().ok()) return;
    const auto problem = Must(SetUpProblem(specification, {.rules = rules}));
    const auto island = problem->strategy().NewIsland(Draw(1, 1000));
    Search(*island, 10'000);
    if (!island->best_score())
      return Require(specification.occurring || rules.care_words || rules.HasLimits(),
                     "only constraints leave it with nothing");
    const Record record = Must(ProveRecord(*problem, island->Best()));
    Require(record.score() == island->best_score(), "it costs what was claimed");
    const Verdict verdict = Must(problem->prover().Prove(record.netlist, {.certify = true}));
    Require(Confirms(specification, record.netlist, verdict.certificate, rules, liberty),
            "the certificate holds");
    ++judged;
  });
  EXPECT_GT(judged, 20);
}

TEST(CellSearch, AnAdderBeatsLockstepInEitherLibrary) {
  for (const std::string& liberty : TestLiberties()) {
    const Record record =
        BestInCells(*MakeProblemInCells(WideAdder(8), {}, liberty), 1'000'000, true);
    EXPECT_LT(ToArea(record.cost), record.function.cells.value().lockstep_area);
    EXPECT_THAT(CellsOf(record.netlist), testing::Not(testing::Contains("cheap_nor")));
  }
}

TEST(CellSearch, AnXorIsTwoCellsWhereThatIsSmallerAndCanBeTested) {
  const std::string liberty = absl::StrReplaceAll(SmallLiberty(), {{"area : 8;", "area : 12;"}});
  const std::string ports = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\n";
  const auto problem = MakeProblemInCells(ports + "p = XOR(a, b)\ny = XOR(p, c)\n", {}, liberty);
  const Record record = BestInCells(*problem, 20'000);
  EXPECT_EQ(ToArea(record.cost), 4 * (4 + 5));
  const Circuit unmapped = Must(problem->strategy().Decode(record.genotype));
  EXPECT_EQ(unmapped.gate_count(), 4);

  Specification never_both = ParseInCells(ports + "y = XOR(a, b)\n", LibraryOf(liberty));
  never_both.occurring = Cover{{"0--", "-0-"}};
  EXPECT_THAT(CellsOf(BestInCells(*Must(SetUpProblem(never_both, {})), 20'000).netlist),
              testing::Contains(testing::AnyOf("xor2", "xnor2")));
}

TEST(CellSearch, ALimitThatLockstepMeetsGetsAResult) {
  const Baseline baseline = FirstPlainSize(*MakeProblemInCells(WideAdder(6))).cells.value();
  const int limit = baseline.lockstep_delay.value();
  const Record record = BestInCells(
      *MakeProblemInCells(WideAdder(6),
                          {{"max-delay", absl::StrCat(limit, "ps")}, {"max-alarm-delay", "5ns"}}),
      100'000);
  EXPECT_LE(record.verdict.cells.value().delay.value(), limit);
}

TEST(CellSearch, LimitsSteerIt) {
  const CellFigures free =
      BestInCells(*MakeProblemInCells(WideAdder(6)), 200'000).verdict.cells.value();
  const int limit = free.delay.value() * 6 / 10;
  const CellFigures fast =
      BestInCells(
          *MakeProblemInCells(WideAdder(6), {{"max-delay", absl::StrCat(limit, "ps")},
                                             {"max-alarm-delay", absl::StrCat(limit + 500, "ps")}}),
          300'000)
          .verdict.cells.value();
  EXPECT_LE(fast.delay.value(), limit);
  EXPECT_LE(fast.alarm_delay.value(), limit + 500);
}

TEST(CellSearch, AHeavyLoadGetsAStrongerCellOrIsSharedOut) {
  std::string text = "INPUT(a)\nINPUT(b)\nn = XOR(a, b)\n";
  for (int i = 0; i < 24; ++i)
    absl::StrAppend(&text, "INPUT(x", i, ")\nOUTPUT(y", i, ")\ny", i, " = NAND(n, x", i, ")\n");
  const Record record = BestInCells(
      *MakeProblemInCells(text, {{"max-delay", "190ps"}, {"max-alarm-delay", "5ns"}}), 200'000);
  EXPECT_THAT(CellsOf(record.netlist),
              testing::Contains(testing::AnyOf("inv4", "buf4", "nand2x2")));
  EXPECT_LE(BestInCells(*MakeProblemInCells(text, {{"max-fanout", "8"}}), 200'000)
                .verdict.cells.value()
                .fanout,
            8);
}

TEST(CellSearch, ALimitThatCannotBeMetLeavesWhatCameNearest) {
  const auto problem = MakeProblemInCells(WideAdder(3), {{"max-delay", "20ps"}});
  const auto island = problem->strategy().NewIsland(1);
  Search(*island, 30'000);
  EXPECT_FALSE(island->best_score());
  EXPECT_GT(island->nearest().value().delay.value(), 20);
}

TEST(CellSearch, LockedCellsStandWithTheirStrengthsAndNames) {
  const auto problem = MakeProblemInCells(kMappedMajority, {{"locked", "true"}});
  const Record record = BestInCells(*problem, 30'000);
  const std::string text = WriteBlif(record.netlist);
  for (const char* line :
       {".gate nand2x2 A=a B=b Y=q\n", ".gate cheap_nor A=a B=c Y=r\n", ".gate buf A=r Y=z\n"})
    EXPECT_THAT(text, HasSubstr(line));
  EXPECT_EQ(record.function.cells.value().plain_area, 20.5);
}

TEST(CellSearch, ItStartsFromAResultInCellsOrInGates) {
  const auto problem = MakeProblemInCells(WideAdder(3));
  const Record first = BestInCells(*problem, 30'000);
  Random random(1);
  const WarmStart warm =
      Must(StartFrom(problem->specification(), {}, Shuffled(first.netlist, random)));
  EXPECT_EQ(warm.record.value().cost, first.cost);
  const auto island = warm.problem->strategy().NewIsland(2);
  Must(island->Immigrate(warm.record.value().genotype));
  Search(*island, 10);
  EXPECT_TRUE(island->best_score());

  const WarmStart mapped = Must(
      StartFrom(problem->specification(), {}, DuplicateUnderTree(Parse(WideAdder(3)).function)));
  EXPECT_TRUE(mapped.record.value().verdict.tsc());
}

TEST(CellSearch, PartsAndWindowsAreInCellsToo) {
  BestInCells(*MakeProblemInCells(WideAdder(9) + "INPUT(u)\nINPUT(v)\nOUTPUT(w)\nw = AND(u, v)\n"),
              50'000);
  const auto large = MakeProblemInCells(WideAdder(400));
  EXPECT_LT(BestInCells(*large, 150'000, true).cost, BestInCells(*large, 1).cost);
}

TEST(CellSearch, AFrontHasFasterCircuitsThanTheSmallest) {
  for (const auto& problem : {MakeProblemInCells(WideAdder(3), {{"front", "true"}}),
                              MakeProblem(WideAdder(3), {{"front", "true"}})}) {
    const auto island = problem->strategy().NewIsland(1);
    Search(*island, 400'000);
    EXPECT_GE(island->trade_offs().size(), 2);
    for (const auto& point : island->trade_offs())
      EXPECT_EQ(Must(ProveRecord(*problem, point.value)).trade_off(), point.place);
  }
}

TEST(CellSearch, SettingsThatNeedALibraryOrHaveNoneAreRefused) {
  const auto error = [](const SettingValues& values, const std::string& digest) {
    return ErrorOf(ProblemFromText(WideAdder(1), values, std::nullopt, digest));
  };
  for (const SettingValues& values :
       {SettingValues{{"max-delay", "1ns"}}, SettingValues{{"max-fanout", "4"}},
        SettingValues{{"stop-at-area", "9"}}})
    EXPECT_THAT(error(values, ""), HasSubstr("--library"));
  EXPECT_THAT(error({{"strategy", "paper"}}, SmallLiberty()), HasSubstr("takes no --library"));
  EXPECT_THAT(error({{"stop-at-gates", "9"}}, SmallLiberty()), HasSubstr("--stop-at-area"));
  EXPECT_THAT(error({{"max-delay", "800"}}, SmallLiberty()), HasSubstr("800ps"));
}

}  // namespace
}  // namespace tscgrid
