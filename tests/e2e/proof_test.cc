// Proofs from the command line: certificates, time limits and Ctrl-C.
#include <csignal>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/formats/blif_writer.h"
#include "common/input/files/design_files.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"
#include "tests/support/netlists.h"

namespace tscgrid {
namespace {

class Proofs : public testing::Test, protected ProcessGrid {
 protected:
  Sandbox::Outcome Check(const std::vector<std::string>& flags = {}) {
    std::vector<std::string> arguments = {"tscgrid-check", spec_, result_, proof_};
    arguments.insert(arguments.end(), flags.begin(), flags.end());
    return box.Run(arguments);
  }

  // That a * b is b * a, on 16 bits, is far beyond a solver.
  std::vector<std::string> VerifyTheUnprovable() {
    const auto product = [&](const std::string& factors) {
      return box.Write(
          factors.substr(0, 1) + ".v",
          "module m(input [15:0] a, b, output [15:0] y); assign y = " + factors + "; endmodule");
    };
    const Netlist other = Must(ReadSpecification(product("b * a"))).function;
    return {ProgramPath("tscgrid"),
            "verify",
            box.Write("spec.blif", WriteBlif(Must(ReadSpecification(product("a * b"))))),
            box.Write("result.blif", WriteBlif(DuplicateUnderTree(other))),
            "--certificate",
            proof_};
  }

  const std::string spec_ = box.Path("spec.blif");
  const std::string result_ = box.Path("result.blif");
  const std::string proof_ = box.Path("proof");
};

TEST_F(Proofs, SynthWritesACertificateOfEachMethodThatTheCheckerConfirms) {
  for (const char* example : {"examples/dice.pla", "examples/add9.v"}) {
    const Json found = Tscgrid({"synth", SourcePath(example), "--evaluations", "20000", "--seed",
                                "1", "-o", result_, "--certificate", proof_, "--spec-blif", spec_});
    const auto checked = Check({"--export", box.Path("steps")});
    EXPECT_EQ(checked.code, 0) << checked.err;
    EXPECT_THAT(checked.out, HasSubstr(found["faults"].dump() + " faults"));
  }
  EXPECT_EQ(box.Run({"/usr/bin/cadical", "-q", box.Path("steps/step1.cnf")}).out,
            "s UNSATISFIABLE\n");

  box.Write("result.blif",
            absl::StrReplaceAll(box.Read("result.blif"), {{"\n11 1\n", "\n10 1\n"}}));
  const auto refused = Check();
  EXPECT_EQ(refused.code, 1);
  EXPECT_THAT(refused.err, testing::StartsWith("NOT CONFIRMED: " + proof_ + ":"));
  EXPECT_EQ(Check({"--no-such-flag"}).code, 2);
  EXPECT_EQ(box.Run({"tscgrid-check", spec_, result_, box.Path("absent")}).code, 2);
}

TEST_F(Proofs, RunExportWritesOneUnderTheRunsRules) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "1"}});
  Tscgrid({"run", "start", SourcePath("examples/two_rail.bench"), "--input-words",
           SourcePath("examples/two_rail.words"), "--free-elsewhere", "--stop-at-gates", "30",
           "--wait"});
  Tscgrid({"run", "export", "1", "-o", result_, "--certificate", proof_, "--spec-blif", spec_});
  EXPECT_THAT(Check().err, HasSubstr("it holds only under --free-elsewhere"));
  EXPECT_THAT(Check({"--free-elsewhere"}).out,
              HasSubstr("on the specification's input words alone"));
}

TEST_F(Proofs, ProofTimeEndsInUnknownWithWhatIsOpen) {
  std::vector<std::string> verify = VerifyTheUnprovable();
  verify.insert(verify.end(), {"--proof-time", "1ms"});
  const auto text = box.Run(verify);
  EXPECT_EQ(text.code, 1);
  EXPECT_THAT(text.out, testing::AllOf(testing::StartsWith("UNKNOWN: "),
                                       HasSubstr("because --proof-time ran out"),
                                       HasSubstr("more, which --json lists")));
  verify.back() = "1s";
  verify.emplace_back("--json");
  const Json verdict = Json::parse(box.Run(verify).out);
  EXPECT_EQ(verdict["tsc"], false);
  EXPECT_EQ(verdict["stop_reason"], "time");
  EXPECT_THAT(verdict["unknown"].dump(), HasSubstr("whether output 'y[15]' is right"));
  EXPECT_EQ(box.Read("proof"), "");
}

TEST_F(Proofs, ATerminalShowsProgressAndCtrlCSaysWhatIsOpen) {
  std::string command = "echo $$ >" + box.Path("pid") + "; exec";
  for (const std::string& word : VerifyTheUnprovable()) absl::StrAppend(&command, " '", word, "'");
  Process terminal = box.Start(
      "terminal", {.arguments = {"/usr/bin/script", "--quiet", "--flush", "--return", "--command",
                                 command + " --proof-time 1h", box.Path("screen")}});
  AwaitText("screen", "still open: ");
  kill(std::stoi(box.Read("pid")), SIGINT);
  EXPECT_EQ(terminal.Wait(absl::Minutes(1)), 1);
  EXPECT_THAT(box.Read("screen"), HasSubstr("left open, because the proof was interrupted"));
}

}  // namespace
}  // namespace tscgrid
