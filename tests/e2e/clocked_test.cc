// Clocked designs, from RTL to a proved module.
#include "absl/strings/str_cat.h"
#include "common/base/files.h"
#include "tests/e2e/flow.h"
#include "tests/support/libraries.h"

namespace tscgrid {
namespace {

// Its top bit would take 2^39 cycles to test.
constexpr const char* kSlowCounter = R"(module slow(input clk, rst, output full);
  reg [39:0] count;
  always @(posedge clk) count <= rst ? 0 : count + 1;
  assign full = count[39];
endmodule)";

using ClockedFlow = Flow;

TEST_F(ClockedFlow, AModuleIsProvedCertifiedAndSimulated) {
  const Json found = Synth("examples/timer.v -o tsc.v --testbench tb.v");
  EXPECT_EQ(found["tsc"], true);
  EXPECT_EQ(found["cost"], found["gates"].get<int>() + 4 * found["flip_flops"].get<int>());
  EXPECT_LT(found["cost"], found["lockstep_cost"]);
  EXPECT_EQ(Verify("examples/timer.v tsc.v")["cost"], found["cost"]);
  EXPECT_THAT(Do("iverilog -o sim tb.v && vvp sim"),
              HasSubstr(absl::StrCat("PASS: ", found["faults"].dump(), " faults and ",
                                     found["flip_flops"].dump(), " upsets")));
  Do("tscgrid verify examples/timer.v tsc.v -o tsc.blif --spec-blif spec.blif --certificate c");
  EXPECT_THAT(Do("tscgrid-check spec.blif tsc.blif c"), testing::StartsWith("TSC: "));
}

TEST_F(ClockedFlow, CheckFlipFlopsSurviveSynthesis) {
  const Json found = Synth("examples/timer.v -o tsc.v");
  Do("yosys -q -p 'read_verilog tsc.v; synth -flatten -top timer; write_verilog -noattr back.v'");
  const Json back = Verify("examples/timer.v back.v");
  EXPECT_EQ(back["tsc"], true);
  EXPECT_EQ(back["flip_flops"], found["flip_flops"]);
}

TEST_F(ClockedFlow, FallingEdgesInitialValuesAndMemoriesAreKept) {
  box.Write("file.v", R"(module file(input clk, write, at, input [1:0] d, output [1:0] q);
  reg [1:0] cells [0:1];
  initial begin cells[0] = 1; cells[1] = 2; end
  always @(negedge clk) if (write) cells[at] <= d;
  assign q = cells[at];
endmodule)");
  EXPECT_EQ(Synth("file.v -o tsc.v --testbench tb.v")["tsc"], true);
  EXPECT_THAT(box.Read("tsc.v"), HasSubstr("negedge"));
  EXPECT_EQ(Verify("file.v tsc.v")["tsc"], true);
  EXPECT_THAT(Do("iverilog -o sim tb.v && vvp sim"), HasSubstr("PASS"));
}

TEST_F(ClockedFlow, UntestedFaultsAreKeptOnlyOnRequestAndNeverCalledTsc) {
  box.Write("slow.v", kSlowCounter);
  const std::string synth = "tscgrid synth slow.v -o tsc.v --threads 1 --seed 1 --evaluations 100";
  const auto refused = Shell(synth);
  EXPECT_EQ(refused.code, 1);
  EXPECT_THAT(refused.err, HasSubstr("--accept fault-secure"));
  EXPECT_EQ(box.Read("tsc.v"), "");

  const Json found = Json::parse(Do(synth + " --accept fault-secure --json"));
  EXPECT_EQ(found["tsc"], false);
  EXPECT_EQ(found["fault_secure"], true);
  EXPECT_GT(found["untested"], 0);
  EXPECT_EQ(found["untested"], found["untested_faults"].size());
  EXPECT_THAT(box.Read("tsc.v"), HasSubstr(found["untested_faults"][0].get<std::string>()));
  EXPECT_THAT(box.Read("tsc.v"), testing::Not(HasSubstr("Proved totally self-checking")));
  EXPECT_NE(Shell("tscgrid verify slow.v tsc.v").code, 0);
  EXPECT_EQ(Json::parse(Do("tscgrid verify slow.v tsc.v --accept fault-secure --json"))["tsc"],
            false);
}

TEST_F(ClockedFlow, EachCircuitOfAFrontHasItsOwnVerdict) {
  box.Write("slow.v", kSlowCounter);
  const Json found =
      Json::parse(Do("tscgrid synth slow.v -o tsc.v --threads 1 --seed 1 --evaluations 100 --json "
                     "--accept fault-secure --front front"));
  EXPECT_EQ(found["front"][0]["tsc"], false);
  EXPECT_THAT(found["front"][0]["file"].get<std::string>(), HasSubstr("/fault-secure-depth-"));
}

TEST_F(ClockedFlow, ALibraryGivesItsFlipFlops) {
  if (!Exists(kOsuLibertyPath)) GTEST_SKIP() << "the OSU library is not installed";
  const std::string library = absl::StrCat(" --library ", kOsuLibertyPath);
  const Json found = Synth("examples/timer.v -o tsc.v --max-delay 1500ps" + library);
  EXPECT_EQ(found["tsc"], true);
  EXPECT_LE(found["delay"], 1500);
  EXPECT_THAT(box.Read("tsc.v"), HasSubstr("DFFSR "));
  EXPECT_EQ(Verify("examples/timer.v tsc.v" + library)["area"], found["area"]);
}

TEST_F(ClockedFlow, ALockedNetlistKeepsItsGatesAndFlipFlops) {
  box.Write("ring.bench",
            "INPUT(a)\nOUTPUT(y)\np = DFF(d)\nq = DFF(p)\nd = XOR(a, q)\ny = AND(p, q)\n");
  EXPECT_EQ(Synth("ring.bench --locked -o tsc.blif")["tsc"], true);
  EXPECT_EQ(Verify("ring.bench tsc.blif --locked")["tsc"], true);
}

TEST_F(ClockedFlow, OnAGridTheVerdictStandsBesideTheSize) {
  box.Write("slow.v", kSlowCounter);
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
  Process volunteer = Worker("volunteer", NewJoin());
  const auto run = [&](const std::string& arguments) {
    return Json::parse(Do("tscgrid run start --json " + arguments));
  };
  const Json machine = run("examples/turnstile.kiss2 --evaluations 200000 -o tsc.blif");
  EXPECT_EQ(Verify("examples/turnstile.kiss2 tsc.blif")["cost"], machine["cost"]);
  EXPECT_LT(machine["cost"], machine["lockstep_cost"]);
  EXPECT_EQ(run("slow.v --accept fault-secure --evaluations 1000 -o tsc.v")["tsc"], false);
  EXPECT_EQ(Query(Url(), "SELECT verdict, untested > 0 FROM best_circuits ORDER BY run_id"),
            (SqlRows{{"tsc", "f"}, {"fault-secure", "t"}}));
  EXPECT_THAT(Do("tscgrid run list"), HasSubstr("fault-secure"));
  EXPECT_EQ(QueryValue(Url(), "SELECT sum(rejected_claims + offences) FROM worker_summary"), "0");
}

}  // namespace
}  // namespace tscgrid
