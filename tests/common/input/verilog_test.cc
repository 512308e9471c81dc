// Projects, and each way in which Verilog could be read as something that its author did not write.
#include <filesystem>

#include "absl/strings/str_join.h"
#include "common/input/files/design_files.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"
#include "tests/support/verilog.h"

namespace tscgrid {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::StartsWith;

class Rtl : public testing::Test {
 protected:
  void SetUp() override { std::filesystem::current_path(box.Path("")); }
  void TearDown() override { std::filesystem::current_path(start); }

  std::string Write(const std::string& name, const std::string& text) {
    std::filesystem::create_directories(std::filesystem::path(box.Path(name)).parent_path());
    box.Write(name, text);
    return name;
  }

  // The body starts on line 2 of m.v, in a module of the input p, of two bits, and the output y.
  absl::StatusOr<Specification> Read(const std::string& body, const std::string& rest = "") {
    return ReadSpecification(
        Write(file, "module m(input [1:0] p, output y);\n" + body + "\nendmodule\n" + rest),
        options);
  }

  // The table, and then any warnings, or else the error.
  static std::string Outcome(const absl::StatusOr<Specification>& read) {
    if (!read.ok()) return Message(read.status());
    return TableOf(*read) +
           (read->warnings.empty() ? "" : " " + absl::StrJoin(read->warnings, "\n"));
  }

  const std::filesystem::path start = std::filesystem::current_path();
  Sandbox box;
  ReadOptions options;
  std::string file = "m.v";
};

TEST_F(Rtl, SeveralFilesAreOneDesign) {
  Write("in c/gate.vh", std::string("\xff\xfe`\0d\0e\0f\0i\0n\0e\0 \0O\0R\0 \0|\0\r\0\n\0", 30));
  Write("rtl/pick.vh", "`ifndef GATE\n`define GATE &\n`endif\n");
  Write("rtl/pair.v",
        "`include \"gate.vh\"\n`include \"pick.vh\"\nmodule pair(input [1:0] p, output y);\nassign "
        "y = p[0] `GATE p[1];\nendmodule\n");
  Write("rtl/whole.v",
        "module whole #(parameter FLIP = 0, MODE = \"plain\") (input [1:0] p, output y);\n"
        "wire t; pair inner(p, t); assign y = MODE == \"tied off\" ? 0 : t ^ (FLIP < "
        "0);\nendmodule\n");
  const auto read = [&](VerilogOptions verilog) {
    verilog.include_folders = {"in c"};
    return Outcome(ReadDesign({"rtl/whole.v", "rtl/pair.v", "rtl/pair.v"}, {.verilog = verilog}));
  };
  EXPECT_EQ(read({}), "0001");
  EXPECT_EQ(read({.macros = {"GATE=`OR"}}), "0111");
  EXPECT_EQ(read({.parameters = {"FLIP=1", "FLIP=-2"}}), "1110");
  EXPECT_EQ(read({.parameters = {"MODE=tied off"}}), "0000");
  EXPECT_THAT(read({.parameters = {"FLOP=1"}}),
              HasSubstr("whole.v:1: -P names 'FLOP', which the top module does not take; it takes "
                        "'FLIP', 'MODE'"));
  EXPECT_THAT(read({.parameters = {"FLIP=1); assign y = (0"}}),
              HasSubstr("not one Verilog expression"));
  EXPECT_THAT(read({.macros = {"GATE=+ ;"}}), StartsWith("rtl/pair.v:4: syntax error"));
  EXPECT_THAT(
      Outcome(ReadDesign({"rtl/whole.v", "rtl/pair.v"}, {})),
      StartsWith("rtl/pair.v:1: cannot find 'gate.vh' to include; name its folder with -I"));
  EXPECT_THAT(Outcome(ReadSpecification("rtl/whole.v")),
              StartsWith("rtl/whole.v:2: unknown cell 'pair'"));
  Write("old.v", "\nmodule pair(input [1:0] p, output y); assign y = 0; endmodule");
  EXPECT_THAT(Outcome(ReadDesign({"rtl/whole.v", "rtl/pair.v", "old.v"}, {.verilog = {{"in c"}}})),
              StartsWith("old.v:2: 'pair' is defined here and at rtl/pair.v:3"));

  Write("sim/all.f", "// The design\r\n+incdir+\"in c\" -F more.f -sv\r\n-y ../rtl +libext+.v\r\n");
  Write("sim/more.f", "+define+GATE=^ -P FLIP=-1\n../rtl/whole.v # the top\n");
  const Specification listed = Must(ReadDesign({}, {.verilog = {.file_lists = {"sim/all.f"}}}));
  EXPECT_EQ(TableOf(listed), "1001");
  EXPECT_THAT(listed.notes, ElementsAre("sim/all.f:2: the option '-sv' is ignored"));
  EXPECT_THAT(listed.files, testing::IsSupersetOf({"in c/gate.vh", "sim/more.f"}));
  EXPECT_EQ(
      Outcome(ReadDesign({}, {.verilog = {.parameters = {"FLIP=0"}, .file_lists = {"sim/all.f"}}})),
      "0110");
  for (const auto& [text, error] : {std::pair("\nlost.v", "bad.f:2: cannot find the file 'lost.v'"),
                                    std::pair("$NOWHERE/a.v", "bad.f:1: the environment has no"),
                                    std::pair("-f bad.f", "bad.f:1: the list 'bad.f' leads back"),
                                    std::pair("-pvalue+N=2", "bad.f:1: the option")}) {
    EXPECT_THAT(Outcome(ReadDesign({}, {.verilog = {.file_lists = {Write("bad.f", text)}}})),
                StartsWith(error));
  }
}

TEST_F(Rtl, MacrosExpandAsTheStandardSays) {
  EXPECT_EQ(Outcome(Read("`timescale 1 ns / 10ps\n`define BIT(bus, i = 1) bus[i] // no part of "
                         "it\n`define WIRE(n, v) wire w_``n = \\\n v;\n"
                         "`ifdef NO\n`ifdef SYNTHESIS\n?\n`else\n?\n`endif\n`elsif "
                         "SYNTHESIS\n`WIRE(a, {`BIT(p, 0)})\n`else\n?\n`endif\n"
                         "`define TEXT(x) `\"x`\"\n`define N 1\n// synthesis translate_off\n?\n/* "
                         "synthesis translate_on */\n"
                         "assign y = w_a & ~`BIT(p) & `N'b1 & `TEXT(a b) == \"a b\";")),
            "0100");
  EXPECT_THAT(Outcome(Read("assign y = `LOST;")), StartsWith("m.v:2: macro 'LOST' is not defined"));
  EXPECT_THAT(Outcome(Read("`define A `A\nassign y = `A;")),
              StartsWith("m.v:3: '`A' leads back to itself"));
  EXPECT_THAT(Outcome(Read("`define A(x) x\nassign y = `A(1, 2);")),
              StartsWith("m.v:3: macro '`A' takes 1"));
  EXPECT_THAT(Outcome(Read("`ifdef A")), StartsWith("m.v:2: this has no `endif"));
  EXPECT_THAT(Outcome(Read("/* open")), StartsWith("m.v:2: this comment is never closed"));
  Write("c.vh", "\nimport \"DPI-C\" function int abs(int x);");
  EXPECT_THAT(Outcome(Read("`include \"c.vh\"")), StartsWith("c.vh:2: DPI imports are refused"));
}

TEST_F(Rtl, MemoryFilesAreFoundByAnyPath) {
  file = "rtl/m.v";
  Write("rtl/beside.hex",
        "\xef\xbb\xbf"
        "1\r\n0\r\n0\r\n0");
  Write("data/t 1.hex", "0 1 0 0");
  Write("far/only.hex", "0 0 1 0");
  options.verilog.include_folders = {"far"};
  const auto rom = [&](const std::string& name) {
    return Outcome(
        Read("parameter F = \"beside.hex\", D = \"data\"; reg t[0:3]; assign y = t[p];\ninitial "
             "$readmemh (" +
             name + ", t);"));
  };
  EXPECT_EQ(rom("F"), "1000");
  EXPECT_EQ(rom("\"../data/t 1.hex\""), "0100");
  EXPECT_EQ(rom("{D, \"/t 1.hex\"}"), "0100");
  EXPECT_EQ(rom("\"" + box.Path("far/only.hex") + "\""), "0010");
  EXPECT_EQ(rom("\"only.hex\""), "0010");
  EXPECT_THAT(rom("{D, \".hex\"}"),
              AllOf(StartsWith("rtl/m.v:3: cannot find the memory's file 'data.hex'"),
                    testing::Not(HasSubstr("tscgrid"))));
  Write("beside.hex", "1 1 1");
  EXPECT_THAT(rom("F"), AllOf(StartsWith("1110 "), HasSubstr("rtl/beside.hex differs"),
                              HasSubstr("output 'y' can be x")));
}

TEST_F(Rtl, WhatOnlyWatchesASimulationIsPassedOver) {
  file = "m.sv";
  EXPECT_EQ(Outcome(Read(
                R"(logic r; assign y = r;
      always @* begin
        r = &p;
        if ($isunknown(p)) $display("at %t", $time); else never: assert (p != 3) else $error("full");
        assert (p[1]) else r = p[0];
      end
      initial begin $dumpfile("m.vcd"); #100 $finish; end
      property rises; @(posedge p[0]) p[1] |=> ##[1:2] y; endproperty : rises
      watched: assert property (rises) else $fatal(1);
      cover property (@(posedge p[0]) y or not p[1]);
      final $display("done");
      specify (p => y) = 1; endspecify
      monitor watcher (.seen(y));)",
                R"(module monitor(input seen); real last; always @(seen) last = $realtime; endmodule
      bind m monitor bound (.seen(y));
      class item; rand bit [1:0] p; endclass
      module bench; `UNKNOWN_MACRO logic [1:0] p; m tested (.p, .y()); initial fork forever #5 p++; join_none endmodule)")),
            "0101");
}

TEST_F(Rtl, TheTopIsTheModuleThatNoOtherHolds) {
  const std::string other = "module other(input q, output z); assign z = ~q; endmodule\n";
  EXPECT_EQ(Outcome(Read("other unused(p[0], ); assign y = ^p;", other)), "0110");
  EXPECT_THAT(Must(Read("assign y = ^p;", other)).notes, ElementsAre(HasSubstr("taken to be 'm'")));
  file = "both.v";
  EXPECT_THAT(Outcome(Read("assign y = ^p;", other)),
              HasSubstr("--top which module to read: 'm', 'other'"));
  Write("tree.v",
        "module tree #(parameter N = 1) (input [N-1:0] p, output y);\n"
        "if (N == 1) assign y = p; else begin wire t; tree last (p[0], t); assign y = t & ~p[1]; "
        "end endmodule");
  EXPECT_EQ(Outcome(ReadSpecification("tree.v", {.verilog = {.parameters = {"N=2"}}})), "0100");
}

TEST_F(Rtl, NoOutputFloats) {
  const auto refusal = [](const char* place) {
    return AllOf(StartsWith(place), HasSubstr("'y'"), HasSubstr("enable"));
  };
  EXPECT_THAT(Outcome(Read("assign y = p[0] ? 1'b0 : 1'bz;")), refusal("m.v:2: "));
  EXPECT_THAT(
      Outcome(Read("pad u(p, y);",
                   "module pad(input [1:0] p, inout o);\nassign o = p[1] ? p[0] : 'bz; endmodule")),
      refusal("m.v:5: "));
  EXPECT_THAT(Outcome(Read("bufif1 (y, p[0], p[1]);")), refusal("m.v:2: "));
  EXPECT_EQ(
      Outcome(Read("wire t = p[0] ? p[1] : 1'bz; wire open; assign y = p[0] & t | open & 1'b0;")),
      "0001");
  const std::string leaf = "module leaf(input a, b, spare, output o); assign o = a | b; endmodule";
  EXPECT_EQ(Outcome(Read("leaf u(.a(p[0]), .b(p[1]), .o(y));", leaf)), "0111");
  EXPECT_EQ(Outcome(Read("\nleaf u(.a(p[0]), .o(y));", leaf)),
            "m.v:3: pin 'u.b' is not connected, and output 'y' depends on it");
  EXPECT_THAT(
      Outcome(ReadSpecification(Write(
          "io.v",
          "module io(input e, output y,\ninout sda); assign sda = e; assign y = e; endmodule"))),
      StartsWith("io.v:2: port 'sda' is an inout"));
}

TEST_F(Rtl, AnXIsReadAsZeroOnlyWithAWarning) {
  EXPECT_THAT(
      Outcome(Read("reg r; assign y = r;\nalways @* case (p) 0, 1: r = 1; 2: r = 0; default: r = "
                   "'bx; endcase")),
      StartsWith("1100 m.v:3: output 'y' can be x because of this line, as on input word 11"));
  EXPECT_EQ(Outcome(Read("reg r; assign y = r; always @* case (p) 0, 1, 3: r = 1; 2: r = 0; "
                         "default: r = 'bx; endcase")),
            "1101");
  for (const char* value : {"3'b101 % p", "k[p]", "p[p]", "p[$signed(p)]", "t[p + 1]"}) {
    EXPECT_THAT(Outcome(Read(std::string("wire [2:0] k = 5; reg t[0:3]; initial begin t[0] = 1; "
                                         "t[1] = 0; t[2] = 1; t[3] = 1; end assign y = ") +
                             value + ";")),
                HasSubstr(" m.v:2: output 'y' can be x"))
        << value;
  }
}

TEST_F(Rtl, AComparisonWithAnUnknownIsRefused) {
  for (const char* code : {"r = p == 2'b1x;", "r = p !== 2'bz1;",
                           "case (p) 2'b1?: r = 1; 2'b10: r = 0; default: r = 0; endcase",
                           "casez (p) 2'bx1: r = 1; default: r = 0; endcase",
                           "case (p) K: r = 1; default: r = 0; endcase"}) {
    EXPECT_THAT(
        Outcome(Read(std::string("reg r; assign y = r; localparam K = 2'b?1;\nalways @* ") + code)),
        StartsWith("m.v:3: output 'y' depends on a comparison with an x"))
        << code;
  }
  EXPECT_EQ(Outcome(Read("reg r; assign y = r; localparam K = 2'b?1; always @* casez (p) K: r = 1; "
                         "default: r = 0; endcase")),
            "0101");
}

TEST_F(Rtl, ACasesPragmasChangeNothing) {
  file = "m.sv";
  for (const char* head :
       {"unique case (1'b1)", "priority case (1'b1)", "(* parallel_case, full_case *) case (1'b1)",
        "case (1'b1) /* synopsys full_case parallel_case */"}) {
    const std::string choice = std::string(head) + " p[0]: r = 0; p[1]: r = 1; endcase end";
    EXPECT_EQ(Outcome(Read("logic r; assign y = r; always_comb begin r = 1; " + choice)), "1010")
        << head;
    EXPECT_THAT(Outcome(Read("logic r; assign y = r;\nalways_comb begin " + choice)),
                AllOf(StartsWith("m.sv:3: 'y' is a latch"), HasSubstr("every branch")));
  }
  EXPECT_EQ(Outcome(Read(
                "logic r; assign y = r; always_comb if (p > 1) r = p[0]; else if (p < 2) r = 1;")),
            "1101");
}

TEST_F(Rtl, ABlockThatASimulatorRunsDifferentlyIsWarnedOf) {
  const std::string start = "reg r, t; wire q = p[1]; assign y = r;\n";
  EXPECT_THAT(Outcome(Read(start + "always @(p) r = p[0] & q;")),
              StartsWith("0001 m.v:3: 'q' is missing from the sensitivity list"));
  EXPECT_THAT(Outcome(Read(start + "always @* begin\nr = t; t = q; end")),
              StartsWith("0011 m.v:4: 't' is read before the block sets it"));
  const std::string off = "\n// synopsys translate_off\n";
  const std::string on = "\n// synopsys translate_on\n";
  EXPECT_THAT(
      Outcome(Read(start + "always @* begin r = q;" + off + "if (p[0]) r = 1;" + on + "end")),
      StartsWith("0011 m.v:5: 'r' is set under translate_off"));
  EXPECT_EQ(Outcome(Read(start + "always @* r = q;" + off + "initial r = 0;" + on)), "0011");
  EXPECT_EQ(Outcome(Read(start + "always @(q, p) begin t = q; r = t ^ p[0]; end")), "0110");
}

TEST_F(Rtl, AnExpressionOnAWiderPinIsWarnedOf) {
  const std::string top_bit = "module last(input [2:0] a, output o); assign o = a[2]; endmodule";
  EXPECT_THAT(Outcome(Read("\nlast u($signed(p), y);", top_bit)),
              StartsWith("0011 m.v:3: pin 'u.a' has 3 bits and is connected to 2"));
  EXPECT_EQ(Outcome(Read("last u(p + 3'd1, y);", top_bit)), "0001");
}

TEST_F(Rtl, RedundancyThatWasMeantIsWarnedOf) {
  const std::string sum =
      "module sum(input [1:0] p, output [1:0] s); assign s = p[0] + p[1]; endmodule";
  const std::string copies = "wire [1:0] s, t; sum one(p, s), two(p, t);\n";
  EXPECT_THAT(Outcome(Read(copies + "assign y = s != t;", sum)),
              StartsWith("0000 m.v:1: output 'y' never changes"));
  EXPECT_THAT(Outcome(Read(copies + "assign y = s == {&p, ^p} ? t[0] : 0;", sum)),
              StartsWith("0110 m.v:3: the check here, which leads to 'y', never changes"));
  EXPECT_THAT(Outcome(Read(copies + "assign y = s[0] & t[0];", sum)), HasSubstr("are copies"));
  EXPECT_EQ(Outcome(Read("parameter ON = 0; assign y = ON && p[0] != p[1];")), "0000");
  EXPECT_THAT(Outcome(ReadSpecification(Write(
                  "c.bench", "INPUT(p)\nOUTPUT(bad)\nn = NOT(p)\nm = NOT(p)\nbad = XOR(n, m)\n"))),
              StartsWith("00 c.bench: output 'bad' never changes"));
}

TEST_F(Rtl, OperatorsAreAsNarrowAsTheirOperands) {
  const Specification thirds = Must(ReadSpecification(Write(
      "t.v",
      "module t(input [3:0] n, output y); assign y = (n - 1) % 3 == 0 && n / 5 < 2; endmodule")));
  EXPECT_EQ(TableOf(thirds), "1100100100000000");
  EXPECT_LT(thirds.function.nodes.size(), 1500);
  EXPECT_EQ(Outcome(Read("assign y = p ** 3 > 7;")), "0011");
  EXPECT_EQ(Outcome(Read("assign y = p == 0 ? 0 : 2'd2 / p;")), "0010");
  EXPECT_THAT(Outcome(Read("assign y = 3 ** $signed(p);")),
              StartsWith("m.v:2: the exponent of this ** may be negative"));
  for (const auto& [code, part] :
       {std::pair("assign y = a * b;", "multiplier"), std::pair("assign y = a / b;", "divider"),
        std::pair("reg [255:0] t[0:9999]; always @(posedge a[0]) t[a] <= b; assign y = t[b];",
                  "memory")}) {
    EXPECT_THAT(Outcome(ReadSpecification(Write(
                    "big.v", std::string("module big(input [255:0] a, b, output [255:0] y);\n") +
                                 code + "\nendmodule"))),
                AllOf(StartsWith("big.v:2: the design comes to at least"), HasSubstr(part)));
  }
}

TEST_F(Rtl, PrimitivesComeInArraysAndFromTables) {
  EXPECT_EQ(
      Outcome(Read("wire [1:0] n; xor #(1, 2) flip [2:1] (n, p, 1'b1), (y, n[0], n[1], 1'b1);")),
      "1001");
  EXPECT_THAT(Outcome(Read("wire [2:0] n; and g[2:0] (n, p, 1'b1); assign y = n[0];")),
              StartsWith("m.v:2: a terminal of `and` has more than one bit"));
  const auto primitive = [&](const std::string& rows) {
    return Outcome(Read("own (y, p[0], p[1]);", "primitive own(output o, input a, b);\ntable " +
                                                    rows + " endtable endprimitive"));
  };
  EXPECT_EQ(primitive("1 0 : 1; 0 ? : 0; b 1 : 0; x x : 1;"), "0100");
  EXPECT_THAT(primitive("1 0 : 1; 0 ? : 0;"), StartsWith("0100 m.v:2: output 'y' can be x"));
  EXPECT_THAT(primitive("1 (01) : ? : 1;"), StartsWith("m.v:5: user primitive 'own' holds state"));
}

TEST_F(Rtl, ErrorsUseTheUsersNames) {
  const std::string inner = "module inner #(parameter N = 1) (input a, clock, output o);\n";
  const std::vector<std::tuple<std::string, std::string, std::string>> cases = {
      {"assign y = &p;\nassign y = p[1];", "", "m.v:3: net 'y' has two drivers"},
      {"inner #(2) u(p[0], p[1], y);", inner + "assign o = a;\nassign o = 1; endmodule",
       "m.v:6: net 'o' has two drivers"},
      {"inner #(2) u(p[0], p[1], y);",
       inner + "wire back = ~(a & (back | clock)); assign o = ~back; endmodule",
       "m.v:5: a loop runs through net 'u.back'"},
      {"inner u(p[0], p[1], y);",
       inner + "reg held; always @* if (clock) held = a; assign o = ~held; endmodule",
       "m.v:5: 'u.held' is a latch"},
      {"inner #(2) u(.a(p[0]), .q(y));", inner + "assign o = a; endmodule",
       "m.v:2: 'inner' has no port 'q' for 'u' to connect"},
      {"box u(p, y);",
       "(* blackbox *) module box(input [1:0] p, output y); assign y = 0; endmodule",
       "m.v:2: 'box' is a black box"},
      {"wire both = &p;\nassign y = ~bolt;", "",
       "m.v:3: net 'bolt' has no driver, and output 'y' depends on it; Yosys: m.v:3: Identifier "
       "'bolt' is implicitly"}};
  for (const auto& [body, rest, error] : cases)
    EXPECT_THAT(Outcome(Read(body, rest)),
                AllOf(StartsWith(error), testing::Not(HasSubstr("tscgrid_")),
                      testing::Not(HasSubstr("paramod"))));
  options.verilog.yosys = "./none";
  EXPECT_THAT(Outcome(Read("")), StartsWith("--yosys names './none'"));
}

TEST_F(Rtl, SystemVerilogNeedsSlang) {
  Write("codes.sv",
        "package codes;\ntypedef enum logic [1:0] {IDLE, BUSY, DONE} state_e;\ntypedef struct "
        "packed {state_e state; logic go;} word_t;\nendpackage\n");
  Write("rom.hex", "0 1 1 1");
  Write(
      "step.sv",
      R"(module step import codes::*; #(parameter state_e LAST = DONE, parameter string F = "rom.hex")
    (output logic y, input word_t word, input logic signed [1:0] spare);
  logic t[4];
  initial $readmemh(F, t);
  always_comb begin
    y = word.go;
    unique case (word.state) inside IDLE: y = 0; [BUSY:LAST]: y = t[word.state]; endcase
  end
endmodule)");
  const auto read = [&] { return ReadDesign({"step.sv", "codes.sv"}, options); };
  EXPECT_THAT(Outcome(read()),
              AllOf(StartsWith("step.sv:1: syntax error"),
                    HasSubstr("the import of a package needs a Yosys that has read_slang"),
                    HasSubstr("--yosys")));
  if (SlangYosys().empty()) GTEST_SKIP() << "the Yosys with read_slang is not installed";
  options.verilog = {.parameters = {"LAST=codes::BUSY"}, .yosys = SlangYosys()};
  const Specification step = Must(read());
  EXPECT_THAT(TableOf(step), StartsWith("00110101"));
  EXPECT_THAT(step.warnings, IsEmpty());
  EXPECT_EQ(
      step.interface,
      (ModuleInterface{
          {{"y", "output"}, {"word", "input", false, {{2, 0}}}, {"spare", "input", true, {{1, 0}}}},
          {{"LAST", "2'd1", 2}, {"F", "\"rom.hex\""}}}));
  file = "m.sv";
  options.verilog.parameters.clear();
  EXPECT_THAT(Outcome(Read("assign y = p[0] ? p[1] : 1'bz;")),
              StartsWith("m.sv:2: output 'y' can float"));
  EXPECT_THAT(Outcome(Read("assign y = p[0];\nassign y = &p;")),
              StartsWith("m.sv:3: net 'y' has two drivers"));
}

}  // namespace
}  // namespace tscgrid
