// Library cells from end to end: through other tools, and on a grid.
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "common/base/files.h"
#include "tests/e2e/flow.h"
#include "tests/support/libraries.h"

namespace tscgrid {
namespace {

class CellFlow : public Flow {
 protected:
  void SetUp() override {
    Flow::SetUp();
    box.Write("small.lib", SmallLiberty());
  }

  // A checked half adder that needs `extra` for its outputs `c` and `rail1`.
  Json VerifyAdder(const std::string& extra) {
    box.Write("half.v", "module half(input a, b, output s, c); assign {c, s} = a + b; endmodule\n");
    box.Write("back.v", absl::StrCat(R"(module half(VDD, rail1, c, a, s, b, rail0, VSS);
  inout VDD, VSS; input b, a; output s, c, rail0, rail1;
  xor2 \u/3 (.Y(rail0), .B(c), .A(s), .VDD(VDD), .VSS(VSS));
  fill FILLER_1 (.VDD(VDD), .VSS(VSS));
  tap_cell TAP_2 (.VDD(VDD), .VSS(VSS));
  fill FILLER_3 ();
  xor2 _7_ (.VSS(VSS), .VDD(VDD), .A(b), .B(a), .Y(s));
  nand2x2 _8_ (.A(a), .B(b), .Y(carry), .VDD(VDD), .VSS(VSS));
)",
                                     extra, "\nendmodule\n"));
    return Verify("half.v back.v --library small.lib");
  }
};

TEST_F(CellFlow, ANetlistThatALayoutToolReturnsIsJudgedCellByCell) {
  const std::string carry = "inv4 i (.A(carry), .Y(c));",
                    rail = "nor2 n (.A(a), .B(b), .Y(rail1));";
  const Json plain = VerifyAdder(carry + rail);
  EXPECT_EQ(plain["tsc"], true);
  EXPECT_EQ(plain["area"], 32.5);
  EXPECT_EQ(plain["faults"], 28);
  EXPECT_EQ(VerifyAdder(carry + "nor2 n (.A(a), .B(b), .Y(t)); buf4 r (.A(t), .Y(rail1));")["tsc"],
            true);
  EXPECT_EQ(VerifyAdder(carry + rail + "tie0 z (.Y(unused));")["tsc"], true);
  // A pin that is tied off is stuck already.
  EXPECT_EQ(VerifyAdder(carry +
                        "tie0 z (.Y(t)); nor3 n (.A(a), .B(b), .C(t), .Y(rail1));")["self_testing"],
            false);
  // Both readers of an input behind one buffer fail together.
  EXPECT_EQ(VerifyAdder("buf4 r (.A(a), .Y(t)); nor2 n (.A(t), .B(b), .Y(rail1)); nand2 m (.A(t), "
                        ".B(b), .Y(u)); inv i (.A(u), .Y(c));")["tsc"],
            false);
}

TEST_F(CellFlow, AResultSurvivesYosysAndKeepsItsLimitsInOpenSta) {
  const Json found = Synth(
      "examples/clamp.v --library small.lib --max-delay 400ps --max-alarm-delay 0.9ns -o tsc.v -o "
      "tsc.sdc -o tsc.blif");
  EXPECT_LE(found["delay"], 400);
  EXPECT_LE(found["alarm_delay"], 900);
  EXPECT_GT(found["lockstep_area"], 2 * found["plain_area"].get<double>());
  Do(R"(yosys -q -p 'read_liberty -lib small.lib; read_verilog tsc.v; synth -top clamp -flatten
               rename -hide; opt_clean -purge; write_verilog -noattr back.v; write_blif -gates back.blif')");
  for (const char* file : {"tsc.v", "tsc.blif", "back.v", "back.blif"}) {
    const Json verdict = Verify(absl::StrCat("examples/clamp.v ", file, " --library small.lib"));
    for (const char* field : {"tsc", "gates", "faults", "area", "delay", "alarm_delay"})
      EXPECT_EQ(verdict.at(field), found[field]) << file;
  }
  box.Write("time.tcl",
            "read_liberty small.lib; read_verilog tsc.v; link_design clamp; read_sdc "
            "tsc.sdc\nreport_checks -format end -group_count 99\n");
  const std::string report = Do("sta -no_splash -exit time.tcl 2>&1");
  EXPECT_EQ(Between(report, "(MET)", "\n").size(), 6) << report;
  EXPECT_THAT(report, testing::Not(testing::AnyOf(HasSubstr("VIOLATED"), HasSubstr("Error"),
                                                  HasSubstr("Warning"))));

  EXPECT_EQ(Verify("examples/clamp.v tsc.v --library small.lib --max-delay 50ps")["tsc"], false);
  EXPECT_EQ(Shell("tscgrid verify examples/clamp.v tsc.v").code, 2);
  EXPECT_LE(Synth("examples/clamp.v --library small.lib --from back.v -o again.v")["area"],
            found["area"]);
}

TEST_F(CellFlow, ANetlistThatYosysMappedCanBeLocked) {
  if (!Exists(kOsuLibertyPath)) GTEST_SKIP() << "the OSU library is not installed";
  Do(absl::StrCat("cp ", kOsuLibertyPath, " osu.lib; gzip -k osu.lib\n",
                  "yosys -q -p 'synth -top clamp; abc -liberty osu.lib; opt_clean; write_verilog "
                  "mapped.v' examples/clamp.v"));
  const Json found = Synth(
      "mapped.v --locked --library osu.lib.gz -o tsc.v -o tsc.blif --certificate proof --spec-blif "
      "spec.blif");
  EXPECT_EQ(Verify("mapped.v tsc.v --locked --library osu.lib")["area"], found["area"]);
  EXPECT_EQ(Verify("examples/clamp.v tsc.v --library osu.lib")["tsc"], true);
  EXPECT_THAT(Do("tscgrid-check spec.blif tsc.blif proof --library osu.lib.gz"),
              testing::StartsWith("TSC: "));
}

TEST_F(CellFlow, ALimitThatIsNotMetGivesTheLeastThatWasReached) {
  const auto outcome = Shell(
      "tscgrid synth examples/clamp.v --library small.lib --max-delay 10ps --evaluations 20000 -o "
      "tsc.v");
  EXPECT_EQ(outcome.code, 1);
  EXPECT_THAT(outcome.err,
              testing::ContainsRegex("nearest to the limits had area [0-9.]+, delay [0-9]+ ps"));
  EXPECT_EQ(box.Read("tsc.v"), "");
}

TEST_F(CellFlow, EachCircuitOfAFrontIsWrittenAndProved) {
  const Json found = Synth("examples/clamp.v --library small.lib --front front -o tsc.v");
  ASSERT_GE(found["front"].size(), 2);
  EXPECT_EQ(found["front"].back()["area"], found["area"]);
  for (const Json& point : found["front"]) {
    const Json verdict =
        Verify("examples/clamp.v --library small.lib " + point["file"].get<std::string>());
    EXPECT_EQ(verdict["tsc"], true);
    EXPECT_EQ(verdict["delay"], point["delay"]);
  }
  EXPECT_THAT(box.Read("front/front.svg"), HasSubstr("lockstep"));
}

TEST_F(CellFlow, OnAGridItIsPrivateUnlessTheOperatorSaysOtherwise) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
  Process volunteer = Worker("volunteer", NewJoin());
  const std::string start =
      "tscgrid run start examples/clamp.v --library small.lib --evaluations 300000 ";
  EXPECT_THAT(Shell(start).err, HasSubstr("confidential"));
  EXPECT_EQ(Tscgrid({"run", "show", "1"})["private"], true);
  Await("the volunteer says why it idles",
        [&] { return absl::StrContains(Do("tscgrid workers"), "private"); });

  const Json found = Json::parse(Do(start + "--public --front front -o tsc.v --json"));
  EXPECT_EQ(found["finder"], "volunteer");
  EXPECT_EQ(Verify("examples/clamp.v tsc.v --library small.lib")["area"], found["area"]);
  EXPECT_EQ(
      Query(Url(), "SELECT area::numeric(9, 2), delay FROM best_circuits WHERE run_id = 2"),
      (SqlRows{{absl::StrFormat("%.2f", found["area"].get<double>()), found["delay"].dump()}}));
  const Json exported = Json::parse(Do("tscgrid run export 2 -o best.blif --front again --json"));
  EXPECT_EQ(QueryValue(Url(), "SELECT count(*) FROM front_circuits"),
            absl::StrCat(exported["front"].size()));
  EXPECT_EQ(Verify("examples/clamp.v --library small.lib " +
                   exported["front"][0]["file"].get<std::string>())["tsc"],
            true);
  EXPECT_EQ(Query(Url(), "SELECT evaluations FROM run_summary WHERE run_id = 1"), (SqlRows{{"0"}}));
  EXPECT_EQ(QueryValue(Url(), "SELECT sum(offences + rejected_claims) FROM worker_summary"), "0");
  EXPECT_THAT(QueryValue(Url(), "SELECT library FROM internal.runs WHERE id = 2"),
              testing::AllOf(HasSubstr("aoi21"), testing::Not(HasSubstr("dff"))));

  // The run opens again with its library.
  EXPECT_EQ(up.Stop(), 0);
  Process again = Host({.arguments = {"tscgrid", "up", "--threads", "1"}});
  EXPECT_EQ(Tscgrid({"run", "watch", "1"})["tsc"], true);
  EXPECT_LE(Json::parse(Do(start + "--from-run 2 --wait --json"))["area"], exported["area"]);
}

}  // namespace
}  // namespace tscgrid
