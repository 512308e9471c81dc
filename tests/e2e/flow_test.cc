// A hardware engineer's flow, with the real Yosys, ABC, Icarus Verilog and Graphviz.
#include "tests/e2e/flow.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "common/input/files/design_files.h"
#include "tests/support/libraries.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;

TEST_F(Flow, TheTutorialRunsAsWritten) {
  if (!Exists(kOsuLibertyPath)) GTEST_SKIP() << "the OSU library is not installed";
  const auto blocks =
      Between(Must(ReadFile(SourcePath("docs/tutorial.md"), 1 << 20)), "```sh\n", "```");
  ASSERT_GE(blocks.size(), 5);
  const std::string out = Do(absl::StrJoin(blocks, ""));
  EXPECT_THAT(out, HasSubstr("PASS: "));
  EXPECT_THAT(out, HasSubstr("Networks are equivalent"));
  EXPECT_THAT(out, HasSubstr(" faults, confirmed in "));
  EXPECT_EQ(Between(out, "\nTSC: ", "\n").size(), 8);
  EXPECT_EQ(Between(out, "(MET)", "\n").size(), 6);
  EXPECT_EQ(Between(out, "All frames are intact", "\n").size(), 1);
  EXPECT_EQ(Between(out, "\nNOT TSC: ", "\n").size(), 1);
}

TEST_F(Flow, TheVerilogKeepsEveryGateThroughSynthesis) {
  const Json found = Synth("examples/clamp.v -o tsc.v -o tsc.blif");
  EXPECT_THAT(box.Read("tsc.v"), HasSubstr("input wire [2:0] reading,"));
  Do("yosys -q -p 'synth -top clamp -flatten; write_blif synth.blif; write_verilog synth.v' tsc.v\n"
     "yosys -q -p 'synth -top clamp -flatten -lut 4; write_blif lut.blif' tsc.v\n"
     "yosys -q -p 'synth_ice40 -top clamp -blif ice40.blif; write_verilog ice40.v' tsc.v");
  for (const char* file : {"tsc.v", "synth.blif", "synth.v", "lut.blif", "ice40.blif", "ice40.v"}) {
    const Json verdict = Verify(absl::StrCat("examples/clamp.v ", file));
    for (const char* field : {"tsc", "gates", "faults", "depth"})
      EXPECT_EQ(verdict.at(field), found[field]) << file;
  }
}

TEST_F(Flow, AbcTellsTheResultFromAWrongOne) {
  Synth("examples/compare3.blif -o tsc.blif");
  const auto compare = [&](const std::string& text) {
    box.Write("plain.blif", absl::StrReplaceAll(text, {{" rail0 rail1\n", "\n"}}));
    return Do("yosys-abc -c 'cec examples/compare3.blif plain.blif'");
  };
  const std::string result = box.Read("tsc.blif");
  EXPECT_THAT(compare(result), HasSubstr("Networks are equivalent"));
  EXPECT_THAT(compare(absl::StrReplaceAll(result, {{"\n11 1\n", "\n00 1\n"}})),
              HasSubstr("NOT EQUIVALENT"));
}

TEST_F(Flow, AwkwardNamesSurviveEveryWriter) {
  box.Write("odd.blif", R"(.model 3-way
.inputs d[1] d[0] input a<1> größe "q\" `x//y
.outputs y[4] y[6] rail0 u0 d[0] one
.names d[1] input a<1> y[4]
1-1 1
-11 1
.names größe "q\" y[6]
10 1
.names d[0] `x//y rail0
00 1
.names rail0 u0
0 1
.names one
1
)");
  const Json found = Synth("odd.blif -o odd.v -o odd.svg -o odd.dot --testbench bench.v");
  EXPECT_THAT(box.Read("odd.v"), testing::AllOf(HasSubstr("input wire [1:0] d,"),
                                                HasSubstr("\\a<1> "), HasSubstr(" rail0_,")));
  EXPECT_EQ(Verify("odd.blif odd.v")["gates"], found["gates"]);
  EXPECT_EQ(Verify("odd.blif odd.v")["tsc"], true);
  EXPECT_THAT(Do("iverilog -g2012 -Wall -o bench odd.v bench.v 2>&1; vvp bench"),
              testing::StartsWith("PASS: " + found["faults"].dump() + " faults"));
  EXPECT_THAT(box.Read("odd.svg"),
              testing::AllOf(HasSubstr(">a&lt;1&gt;<"), HasSubstr(">größe<"),
                             HasSubstr(">&quot;q\\&quot;<"), HasSubstr(">checker<")));
}

TEST_F(Flow, TheTestsRevealEveryFaultAndNoneIsSpare) {
  const Json found =
      Synth("examples/dice.pla -o tsc.blif --tests words --testbench bench.v --report report.json");
  const Json report = Json::parse(box.Read("report.json"));
  const std::vector<std::string> words = absl::StrSplit(box.Read("words"), '\n', absl::SkipEmpty());
  EXPECT_EQ(report["tests"], words);
  EXPECT_EQ(report["faults"].size(), found["faults"]);
  EXPECT_EQ(report["longest_path_to_rails"]["gates"], found["depth"]);
  EXPECT_EQ(Verify("examples/dice.pla tsc.blif --input-words words")["tsc"], true);
  for (const std::string& word : words) {
    box.Write("fewer", absl::StrReplaceAll(box.Read("words"), {{word + "\n", ""}}));
    EXPECT_EQ(Verify("examples/dice.pla tsc.blif --input-words fewer")["self_testing"], false);
    box.Write("one", word);
    const std::string untested =
        Verify("examples/dice.pla tsc.blif --input-words one")["untested_faults"].dump();
    for (const Json& fault : report["faults"]) {
      EXPECT_FALSE(fault["word"] == word &&
                   absl::StrContains(untested, fault["description"].dump()));
    }
  }

  // On one word, Icarus misses exactly the faults that the prover does, so it does fault single
  // pins.
  EXPECT_THAT(Do("iverilog -o bench bench.v; vvp bench"), HasSubstr("PASS"));
  box.Write("one", words[0]);
  box.Write("bench.v", absl::StrReplaceAll(box.Read("bench.v"), {{"i < WORDS", "i < 1"}}));
  const auto weak = Shell("iverilog -o bench bench.v; vvp bench");
  EXPECT_NE(weak.code, 0);
  EXPECT_EQ(Between(weak.out, "FAIL: fault", "\n").size(),
            Verify("examples/dice.pla tsc.blif --input-words one")["untested_faults"].size());
}

TEST_F(Flow, VerilogIsReadWithItsTopBusesAndRegisters) {
  box.Write("width.vh", "`define WIDTH 2\n");
  const std::string file = box.Write("-p x; exec touch gotcha; '.V",
                                     "\xef\xbb\xbf`include \"width.vh\"\r\n" + std::string(R"(
module invert #(parameter N = 1) (input [N-1:0] a, output [N-1:0] y); assign y = ~a; endmodule
module \odd;name (input [0:1] a, output [5:4] y); invert #(`WIDTH) i (a, y); endmodule
module counter (input clock, input up, output reg [1:0] count);
  always @(posedge clock) if (up) count <= count + 1;
endmodule
module broken (input a, output y);
  mystery m (a, y);
endmodule
)"));
  EXPECT_THAT(ErrorOf(ReadSpecification(file)),
              HasSubstr("say with --top which module to read: 'broken', 'counter', 'odd;name'"));
  EXPECT_THAT(ErrorOf(ReadSpecification(file, {.top = "broken"})),
              HasSubstr(".V:9: unknown cell 'mystery'"));
  EXPECT_THAT(ErrorOf(ReadSpecification(file, {.top = "x; exec touch gotcha"})),
              HasSubstr("not in the file"));
  const Specification buses = Must(ReadSpecification(file, {.top = "odd;name"}));
  EXPECT_THAT(buses.function.inputs, ElementsAre("a[1]", "a[0]"));
  EXPECT_THAT(buses.function.OutputNames(), ElementsAre("y[4]", "y[5]"));
  EXPECT_EQ(TableOf(buses), "1010 1100");
  Tscgrid({"synth", file, "--top", "odd;name", "-o", box.Path("out.v"), "--evaluations", "999"});
  EXPECT_THAT(box.Read("out.v"), testing::AllOf(HasSubstr("[0:1] a,"), HasSubstr("[5:4] y,")));

  EXPECT_EQ(Must(ReadSpecification(file, {.top = "counter"})).function.flip_flop_count(), 2);
  const Specification cut =
      Must(ReadSpecification(file, {.top = "counter", .cut_registers = true}));
  EXPECT_THAT(cut.function.inputs, ElementsAre("clock", "up", "count_state[0]", "count_state[1]"));
  EXPECT_THAT(TableOf(cut), testing::EndsWith("0011110000111100 0000001111111100"));

  EXPECT_THAT(ErrorOf(ReadSpecification(box.Write("bad.v", "module m(\n  input a;\nendmodule"))),
              HasSubstr("bad.v:2: syntax error"));
  EXPECT_THAT(
      ErrorOf(ReadSpecification(box.Write(
          "two.v",
          "module m(input a, b, output y);\nassign y = a & b;\nassign y = a | b;\nendmodule"))),
      HasSubstr("two.v:3: net 'y' has two drivers"));
  EXPECT_THAT(
      ErrorOf(ReadSpecification(box.Write(
          "short.v", "module m(input a, b, output y);\nassign y = a;\nassign y = b;\nendmodule"))),
      HasSubstr("has two drivers"));
  EXPECT_THAT(
      ErrorOf(ReadSpecification(box.Write(
          "open.v", "module m(input a, output y);\nwire w;\nassign y = a & w;\nendmodule"))),
      HasSubstr("open.v:3: net 'w' has no driver"));
  const auto without = box.Run({"tscgrid", "inspect", file}, {"PATH=/none"});
  EXPECT_EQ(without.code, 2);
  EXPECT_THAT(without.err, HasSubstr("apt-get install yosys"));
}

TEST_F(Flow, TheResultTakesTheOriginalsPlace) {
  box.Write(
      "scale.v",
      R"(module scale #(parameter W = 2, parameter signed [3:0] BY = 1, parameter NAME = "a b",
    parameter RATE = 2.5, parameter TOP = W + 1, localparam LOW = 0)
  (output signed [TOP:LOW] y, inout supply, input signed [W:1] a, output odd, input [0:1] shift);
  assign y = a * BY >>> shift;
  assign odd = ^a;
endmodule)");
  const auto parent = [&](const std::string& parameters) {
    return box.Write("parent.v",
                     "module parent; reg [4:0] i; wire [7:0] y; wire odd, supply;\n"
                     "scale #(" +
                         parameters +
                         ") u (y, supply, i[4:2], odd, i[1:0]);\n"
                         "initial repeat (32) begin i = $time; #1 $display(y, odd); end endmodule");
  };
  parent(R"(3, -3, "a b", 2.5)");
  const std::string original = Do("iverilog -g2012 -o sim parent.v scale.v; vvp sim");
  const auto result = [&](const std::string& file) {
    Do("sed 's/i\\[1:0\\]);/i[1:0], , );/' parent.v > railed.v");
    return Shell("iverilog -o sim railed.v " + file + "; vvp sim");
  };
  const std::string design = "parent.v scale.v -P W=3 -P BY=-3 ";
  Synth(design + "-o local.v --testbench faults.v");
  EXPECT_EQ(result("local.v").out, original);
  EXPECT_THAT(Do("iverilog -o sim faults.v; vvp sim"), HasSubstr("PASS"));
  EXPECT_EQ(Verify(design + "local.v")["tsc"], true);
  EXPECT_THAT(Shell("tscgrid synth " + design + "-o scale.v").err, HasSubstr("would overwrite"));

  const Process host = Host({.arguments = {"tscgrid", "up", "--threads", "1"}});
  Do("tscgrid run start " + design +
     "--seed 1 --evaluations 100000 --wait; tscgrid run export 1 -o grid.v");
  EXPECT_EQ(result("grid.v").out, original);

  for (const char* other : {".W(2)", ".BY(3)", ".NAME(\"a\")", ".RATE(2.4)"}) {
    parent(other);
    EXPECT_THAT(result("grid.v").err, HasSubstr("made_for_another_value_of_")) << other;
  }
}

TEST_F(Flow, EverydayVerilogIsUnderstood) {
  const auto table = [&](const std::string& body) {
    return TableOf(Must(ReadSpecification(
        box.Write("m.v", "module m(input [1:0] a, output y);" + body + " endmodule"))));
  };
  box.Write("rom.hex", "1 0 1 1");
  EXPECT_EQ(table("reg t[0:3]; initial $readmemh(\"rom.hex\", t); assign y = t[a];"), "1011");
  EXPECT_EQ(table("reg t[0:3]; integer i; initial for (i = 0; i < 4; i = i + 1) t[i] = i == 1; "
                  "assign y = t[a];"),
            "0100");
  EXPECT_EQ(table("parameter W = 2; assign y = a == 2 ** W - 1;"), "0001");
  EXPECT_EQ(table("parameter W = 1; reg r; always @* if (W == 1) r = a[1]; assign y = r;"), "0011");
  EXPECT_EQ(table("\\$_XOR_ g (.A(a[0]), .B(a[1]), .Y(y));"), "0110");
  const std::string numbered =
      box.Write("n.v", "module n(input \\1 , output \\2 ); assign \\2 = ~\\1 ; endmodule");
  EXPECT_THAT(Must(ReadSpecification(numbered)).function.inputs, ElementsAre("1"));
}

TEST_F(Flow, AnUnsizedConstantDoesNotWidenAnOperator) {
  const auto read = [&](const std::string& five) {
    return Must(ReadSpecification(box.Write(
        "m.v", "module m(input [3:0] a, output y); assign y = a % " + five + " == 1; endmodule")));
  };
  EXPECT_EQ(TableOf(read("5")), "0100001000010000");
  EXPECT_LT(read("5").function.nodes.size(), 2 * read("3'd5").function.nodes.size());
}

TEST_F(Flow, NoVerilogNetlistPassesForWhatYosysLostOfIt) {
  box.Write("and.pla", ".i 2\n.o 1\n11 1\n");
  const auto verify = [&](const std::string& feed) {
    box.Write("r.v", "module r(input a, b, output y, z0, z1); wire m; /* buf */\n" + feed +
                         "\nand(y, m, b); assign z0 = y; nand(z1, m, b); endmodule\n"
                         "module pass(input a, output y); assign y = a; endmodule");
    const auto outcome = Shell("tscgrid verify and.pla r.v --result-top r");
    return outcome.out + outcome.err;
  };
  EXPECT_THAT(verify("assign m = a;"), testing::StartsWith("TSC: 2 gates"));
  EXPECT_THAT(verify("pass p(a, m);"), testing::StartsWith("NOT TSC: 3 gates"));
  EXPECT_THAT(verify("bufif1(m, a, 1'b1);"),
              HasSubstr("r.v:2: the `bufif1` on 'm' is not a logic gate"));
  EXPECT_THAT(verify("assign m = 1'bz;"), HasSubstr("floats, or reads an x or a z"));
  EXPECT_THAT(verify("buf(m, a);"), testing::StartsWith("NOT TSC: 3 gates"));
  box.Write("from.v",
            "module r(input a, b, output y, z0, z1); and(m, a); and(y, m, b); assign z0 = y; "
            "nand(z1, m, b); endmodule");
  EXPECT_THAT(Shell("tscgrid synth and.pla --from from.v -o x.v").err, HasSubstr("it is not TSC"));
  box.Write("locked.v",
            "module l(input a, b, output y); buf(y, m); and(m, a, b); xor(dead, a, b); endmodule");
  EXPECT_EQ(Synth("--locked locked.v -o x.v")["plain_gates"], 3);
  EXPECT_EQ(Verify("--locked locked.v x.v")["tsc"], true);
  EXPECT_THAT(verify("assign m = a; or(z1, a, b); assign z1 = 0;"), HasSubstr("has two drivers"));
}

TEST_F(Flow, VerifyTakesAnyonesNetlistAndFindsItsRails) {
  box.Write("and.pla", ".i 3\n.o 1\n.ilb a b c\n.ob y\n110 1\n");
  box.Write("theirs.bench",
            "INPUT(c)\nINPUT(b)\nINPUT(a)\nOUTPUT(z)\nOUTPUT(y)\nm = NOT(c)\nn = NOT(c)\ny = "
            "AND(a, b, m)\nz = NAND(a, b, n)\n");
  const Json verdict = Verify("and.pla theirs.bench --rails y,z");
  EXPECT_EQ(verdict["tsc"], true);
  EXPECT_EQ(verdict["wide_gates"], 2);
  EXPECT_EQ(Verify("and.pla theirs.bench --rails a,z")["tsc"], false);
  EXPECT_EQ(Verify("and.pla theirs.bench --rails y,z --max-depth 1")["too_deep"], true);
  EXPECT_THAT(Shell("tscgrid verify and.pla theirs.bench --rails y,m").err,
              HasSubstr("'m', which is not a port"));
  EXPECT_THAT(Do("tscgrid verify and.pla theirs.bench --rails y,z --testbench b.v; iverilog b.v; "
                 "vvp a.out"),
              HasSubstr("PASS: 24 faults"));
  Do("tscgrid verify and.pla theirs.bench --rails y,z -o ours.blif -o ours.v --certificate proof "
     "--spec-blif spec.blif");
  EXPECT_THAT(box.Read("ours.blif"), HasSubstr(".outputs y rail0 z\n"));
  EXPECT_EQ(Verify("and.pla ours.v")["tsc"], true);
  EXPECT_THAT(Do("tscgrid-check spec.blif ours.blif proof"), testing::StartsWith("TSC: 4 gates"));
}

TEST_F(Flow, DepthAndInputWordsConstrainTheSearch) {
  const Json free = Synth("examples/clamp.v -o free.blif");
  Synth("examples/clamp.v -o shallow.blif --max-depth 7");
  EXPECT_GT(free["depth"], 7);
  EXPECT_LE(Verify("examples/clamp.v shallow.blif")["depth"], 7);
  EXPECT_THAT(
      Shell("tscgrid synth examples/compare3.blif -o no.blif --max-depth 2 --evaluations 9999").err,
      HasSubstr("none within --max-depth"));

  // The checker must still flag what is not a codeword, unless it is told that it need not.
  const std::string two_rail = "examples/two_rail.bench --input-words examples/two_rail.words ";
  Synth(two_rail + "-o checker.blif");
  EXPECT_EQ(Verify(two_rail + "checker.blif")["tsc"], true);
  EXPECT_EQ(Verify("examples/two_rail.bench checker.blif")["wrong_outputs"].size(), 0);
  EXPECT_EQ(Synth(two_rail + "-o loose.blif --free-elsewhere")["gates"], 2);
  EXPECT_THAT(Verify(two_rail + "loose.blif")["caveats"].dump(), HasSubstr("FREE"));
  EXPECT_EQ(Verify(two_rail + "loose.blif --keep-function")["tsc"], false);

  // An AND that sees only 00 and 11 cannot be tested.
  box.Write("and.pla", ".i 2\n.o 1\n11 1\n");
  box.Write("equal", "00\n11\n");
  EXPECT_THAT(Synth("and.pla --input-words equal -o wire.blif")["caveats"].dump(),
              HasSubstr("FREE"));
  EXPECT_EQ(
      Shell(
          "tscgrid synth and.pla --input-words equal -o no.blif --keep-function --evaluations 9999")
          .code,
      1);
}

TEST_F(Flow, AllOfItWorksThroughAGrid) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "1"}});
  box.Write("toggle.v",
            "module toggle(input clock, input [0:1] on, output reg q); always @(posedge clock) q "
            "<= q ^ (on[0] & on[1]); endmodule");
  box.Write("words", "0---\n");
  const std::string rules = "toggle.v --cut-registers --input-words words --max-depth 3 ";
  const std::string report =
      Do("tscgrid run start " + rules + "--stop-at-gates 20 -o a.v --tests a.txt");
  EXPECT_THAT(report, testing::AllOf(HasSubstr("NOT covered"), HasSubstr("listed input words")));
  EXPECT_THAT(Do("tscgrid run show 1"), HasSubstr("NOT covered"));
  Do("tscgrid run export 1 -o b.v --testbench bench.v --report b.json; iverilog bench.v; vvp "
     "a.out");
  EXPECT_THAT(box.Read("b.v"), testing::AllOf(HasSubstr("[0:1] on"), HasSubstr("NOT covered")));
  EXPECT_EQ(Verify(rules + "a.v")["tsc"], true);
  EXPECT_THAT("\n" + box.Read("a.txt"), testing::Not(HasSubstr("\n1")));
}

TEST_F(Flow, AWideCircuitGoesThroughAGridAndOtherToolsAgree) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "2"}});
  box.Write("adder.bench", WideAdder(16));
  const Json run =
      Json::parse(Do("tscgrid run start adder.bench --json --stop-at-gates 140 -o tsc.blif"));
  EXPECT_LE(run["gates"], 140);
  EXPECT_EQ(Verify("adder.bench tsc.blif")["method"], "sat");
  const std::string crosscheck = SourcePath("tests/benchmarks/crosscheck");
  EXPECT_THAT(Do("TSCGRID=tscgrid '" + crosscheck + "' adder.bench tsc.blif"),
              testing::AllOf(HasSubstr("equivalent"), HasSubstr("PASS")));
  EXPECT_TRUE(Json::parse(Do("tscgrid inspect adder.bench --json"))["ones"].is_null());
}

TEST_F(Flow, AWideCircuitHasAnAnswerHoweverShortTheSearch) {
  box.Write("adder.bench", WideAdder(9));
  const Json found = Json::parse(Do("tscgrid synth adder.bench --json --time 1ms -o tsc.blif"));
  EXPECT_EQ(found.at("history").back()["gates"], Verify("adder.bench tsc.blif")["gates"]);
}

TEST_F(Flow, WhatOtherToolsMakeOfOneCircuitReadsTheSame) {
  Do("yosys-abc -c 'read examples/compare3.blif; strash; write_aiger -s abc.aig; "
     "write_verilog abc.v; write_bench -l abc.bench; collapse; write_pla abc.pla'");
  Do("yosys -q -p 'read_blif -sop examples/compare3.blif; techmap; write_blif yosys.blif; "
     "aigmap; write_aiger -ascii -symbols yosys.aag'");
  const Specification given = Parse(Example("compare3.blif"));
  for (const char* file : {"abc.aig", "abc.v", "abc.bench", "abc.pla", "yosys.blif", "yosys.aag"}) {
    const Specification read = Must(ReadSpecification(box.Path(file)));
    EXPECT_EQ(read.function.inputs, given.function.inputs) << file;
    EXPECT_EQ(TableOf(read), TableOf(given)) << file;
  }
}

}  // namespace
}  // namespace tscgrid
