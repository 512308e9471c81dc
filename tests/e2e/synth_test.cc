// `synth`, `verify` and `inspect`, run as a user runs them.
#include <csignal>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "common/sim/vector_target.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"

namespace tscgrid {
namespace {

class Cli : public testing::Test {
 protected:
  Sandbox box_;
  const std::string compare_ = SourcePath("examples/compare3.blif");
  const std::string out_ = box_.Path("out.blif");
};

TEST_F(Cli, SynthReportsWhatVerifyConfirms) {
  const auto synth = box_.Run({"tscgrid", "synth", compare_, "-o", out_, "--threads", "2",
                               "--evaluations", "200000", "--json"});
  ASSERT_EQ(synth.code, 0) << synth.err;
  const Json report = Json::parse(synth.out);
  EXPECT_EQ(report["evaluations"], 200000);
  EXPECT_LT(report["overhead"], report["duplication_overhead"]);
  const auto verify = box_.Run({"tscgrid", "verify", compare_, out_, "--json"});
  EXPECT_EQ(verify.code, 0);
  for (const char* field : {"tsc", "gates", "depth", "faults"})
    EXPECT_EQ(Json::parse(verify.out).at(field), report[field]);
}

TEST_F(Cli, ASeedAndABudgetGiveOneResultOnEveryVectorTarget) {
  std::string wide = ".i 9\n.o 2\n";
  for (Word word = 0; word < 512; ++word)
    wide += FormatWord(word, 9) + " " +
            FormatWord(word % 32 + word / 32 >= 20 ? 1 : word % 2 * 2, 2) + "\n";
  for (const std::string& specification : {compare_, box_.Write("wide.pla", wide)}) {
    const auto result = [&](const std::string& seed, const std::string& target) {
      const auto run = box_.Run({"tscgrid", "synth", specification, "-o", out_, "--threads", "1",
                                 "--seed", seed, "--evaluations", "60000"},
                                {"TSCGRID_VECTOR=" + target});
      EXPECT_THAT(run.out, HasSubstr("(" + target + ")")) << run.err;
      return box_.Read("out.blif");
    };
    const std::string first = result("3", "portable");
    for (const VectorTarget& target : VectorTargets())
      EXPECT_EQ(result("3", target.name), first) << target.name;
    EXPECT_NE(result("4", "portable"), first);
  }
}

TEST_F(Cli, CtrlCWritesTheBestProvedSoFar) {
  Process synth = box_.Start(
      "synth", {.arguments = {"tscgrid", "synth", compare_, "-o", out_, "--time", "2d", "--json"}});
  Await("a circuit is proved",
        [&] { return absl::StrContains(box_.Read("synth.err"), "gates proved"); });
  synth.Signal(SIGINT);
  EXPECT_EQ(synth.Wait(absl::Minutes(1)), 0);
  EXPECT_EQ(Json::parse(box_.Read("synth.out"))["stop_reason"], "interrupted");
  EXPECT_EQ(box_.Run({"tscgrid", "verify", compare_, out_}).code, 0);
}

TEST_F(Cli, SynthStopsAtASizeAndMentionsFreeWords) {
  const std::string dice = SourcePath("examples/dice.pla");
  const auto all = box_.Run({"tscgrid", "synth", dice, "-o", out_, "--stop-at-gates", "30"});
  EXPECT_THAT(all.out,
              HasSubstr("may rely on 2 input words on which no output is specified; --care-words"));
  const auto cared =
      box_.Run({"tscgrid", "synth", dice, "-o", out_, "--stop-at-gates", "30", "--care-words"});
  EXPECT_THAT(cared.out, testing::Not(HasSubstr("--care-words")));
  EXPECT_EQ(box_.Run({"tscgrid", "verify", dice, out_, "--care-words"}).code, 0);
}

TEST_F(Cli, FindingNothingLeavesTheOldFile) {
  box_.Write("out.blif", "precious");
  const auto run = box_.Run(
      {"tscgrid", "synth", compare_, "-o", out_, "--strategy", "paper", "--evaluations", "40"});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(run.err, HasSubstr("no TSC circuit was found"));
  const std::string redundant =
      box_.Write("in.blif", ".inputs a\n.outputs y\n.names a a y\n11 0\n");
  const auto locked = box_.Run({"tscgrid", "synth", redundant, "-o", out_, "--locked"});
  EXPECT_EQ(locked.code, 1);
  EXPECT_THAT(locked.err, HasSubstr("gate 'y' input 1 ('a') stuck-at-1"));
  EXPECT_EQ(box_.Read("out.blif"), "precious");
}

TEST_F(Cli, VerifyNamesTheFaultsAndAWord) {
  const std::string specification = ".inputs a b\n.outputs y\n.names a b y\n10 1\n";
  const std::string result =
      absl::StrReplaceAll(specification, {{"outputs y", "outputs y a z"}}) + ".names a z\n0 1\n";
  const auto run = box_.Run({"tscgrid", "verify", box_.Write("spec.blif", specification),
                             box_.Write("result.blif", result)});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(
      run.out,
      HasSubstr("gate 'y' output stuck-at-0 corrupts output 'y' on input word 10 with no alarm"));
  EXPECT_THAT(run.out, HasSubstr("no word signals 6 faults"));
  EXPECT_THAT(run.out, HasSubstr("  gate 'y' input 2 ('b') stuck-at-1\n"));
}

TEST_F(Cli, InspectCounts) {
  const Json json =
      Json::parse(box_.Run({"tscgrid", "inspect", SourcePath("examples/dice.pla"), "--json"}).out);
  EXPECT_THAT((std::vector<int>{json["inputs"], json["outputs"], json["ones"], json["free"]}),
              testing::ElementsAre(3, 4, 12, 8));
}

TEST_F(Cli, BadUsageOrInputExitsWith2AndAnUnreachableServiceWith3) {
  const std::string own = box_.Write("own.blif", Example("full_adder.blif"));
  const std::vector<std::tuple<std::vector<std::string>, int, std::string>> cases = {
      {{"synth", compare_}, 2, "--output is required"},
      {{"synth", compare_, "-o", out_, "--time", "5"}, 2, "--time: '5' is not a positive duration"},
      {{"synth", compare_, "-o", out_, "--threads", "0"}, 2, "--threads"},
      {{"synth", compare_, "-o", box_.Path("out.txt")}, 2, "must be .blif"},
      {{"synth", compare_, "-o", box_.Path("no/out.blif")}, 2, "no/out.blif: cannot write"},
      {{"synth", own, "-o", own}, 2, "would overwrite the specification"},
      {{"synth", box_.Path("none.pla"), "-o", out_}, 2, "none.pla: cannot read"},
      {{"synth", box_.Write("bad.pla", ".i 2\n.o 1\n1x 1\n"), "-o", out_},
       2,
       "bad.pla:3: an input value"},
      {{"inspect", box_.Write("big.pla", ".i 4097\n")},
       2,
       "big.pla:1: the circuit has 4097 inputs, and the limit is 4096"},
      {{"verify", compare_, compare_}, 2, "followed by two rails"},
      {{"run", "list"}, 3, "start one with `tscgrid up`"},
      {{"run", "list", "--join", "tscgrid://token@127.0.0.1:1"},
       3,
       "cannot reach the coordinator at 127.0.0.1:1"},
      {{"serve", "--db", "postgresql://127.0.0.1:1/none"}, 3, "the database: "}};
  for (auto [arguments, code, message] : cases) {
    arguments.insert(arguments.begin(), "tscgrid");
    const auto run = box_.Run(arguments);
    EXPECT_EQ(run.code, code) << message;
    EXPECT_THAT(run.err, HasSubstr(message));
    EXPECT_EQ(run.out, "");
  }
}

TEST_F(Cli, TakesSixteenInputs) {
  std::string table = ".i 16\n.o 2\n1111111111111111 10\n";
  for (int i = 0; i < 16; i += 2) table += std::string(16, '-').replace(i, 2, "10") + " 01\n";
  const std::string specification = box_.Write("sixteen.pla", table);
  EXPECT_EQ(box_.Run({"tscgrid", "synth", specification, "-o", out_, "--evaluations", "5000"}).code,
            0);
  EXPECT_THAT(box_.Run({"tscgrid", "verify", specification, out_}).out,
              HasSubstr("on 65536 input words"));
}

TEST_F(Cli, AbcAndIcarusVerilogAgreeOnTheExamples) {
  const std::string adder = SourcePath("examples/full_adder.blif");
  const std::string two_rail = SourcePath("examples/two_rail.bench");
  for (const auto& [file, locked] : {std::pair(adder, false), std::pair(adder, true),
                                     std::pair(two_rail, true), std::pair(compare_, false)}) {
    std::vector<std::string> synth = {"tscgrid",       "synth",     file, "-o",     out_,
                                      "--json",        "--threads", "1",  "--seed", "1",
                                      "--evaluations", "50000"};
    if (locked) synth.emplace_back("--locked");
    const Json ours = Json::parse(box_.Run(synth).out);
    const auto theirs = box_.Run({SourcePath("tests/benchmarks/crosscheck"), file, out_},
                                 {"TSCGRID=" + ProgramPath("tscgrid").string()});
    EXPECT_EQ(theirs.code, 0) << theirs.err;
    EXPECT_THAT(theirs.out, HasSubstr("PASS: " + ours["faults"].dump() + " faults"));
  }
}

}  // namespace
}  // namespace tscgrid
