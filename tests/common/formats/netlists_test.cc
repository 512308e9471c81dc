// Hierarchies, cells, registers, .bench, AIGER, CSV and word lists.
#include "absl/strings/str_replace.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/formats/verilog_writer.h"
#include "common/formats/word_list.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;

Specification ReadAs(const std::string& name, const std::string& text,
                     const ReadOptions& options = {}) {
  return Must(ParseSpecification(name, text, options));
}

int64_t GatesIn(const Specification& specification) {
  const std::vector<bool> is_gate = GateNets(specification.function);
  return std::count(is_gate.begin(), is_gate.end(), true);
}

constexpr const char* kHalves = R"(.model half
.inputs p q
.outputs s c
.names p q t
10 1
01 1
.names t s
1 1
.names p q c
11 1
.end
.model adder
.inputs a b cin
.outputs sum cout
.default_input_arrival 0 0
.subckt half p=t q=cin s=sum c=u
.subckt half c=v s=t q=b p=a
.cname first
.attr src "x.v:1"
.names u v w
00 0
.conn w cout
)";

TEST(Hierarchy, FlattensAndTreatsPortsAndConnectionsAsWires) {
  const Specification adder = Parse(kHalves);
  EXPECT_EQ(TableOf(adder), "01101001 00010111");
  EXPECT_EQ(GatesIn(adder), 5);
  EXPECT_THAT(adder.notes, ElementsAre("timing is ignored: .default_input_arrival"));
  EXPECT_EQ(Parse(WriteBlif(adder)).function, adder.function);
  EXPECT_EQ(TableOf(ReadAs("f", kHalves, {.top = "half"})), "0110 0001");
  // A user's net that looks like a made-up one stays apart from it.
  EXPECT_EQ(TableOf(Parse(WriteBlif(Parse(absl::StrReplaceAll(kHalves, {{" w", " u1/t"}}))))),
            TableOf(adder));
}

TEST(Hierarchy, ReadsWhatYosysWrites) {
  const Specification read = Parse(R"(.model m
.inputs a b
.outputs y z one unknown
.names $false
.names $true
1
.names $undef
.gate SB_LUT4 I0=$false I1=$true I2=a I3=b O=y
.param LUT_INIT 0000010000000000
.subckt $_ORNOT_ A=a B=b Y=z
.names a alias
1 1
.names $true one
1 1
.conn $undef unknown
.end
.model SB_LUT4
.inputs I0 I1 I2 I3
.outputs O
.blackbox
.end
)");
  EXPECT_EQ(TableOf(read), "0010 1101 1111 0000");
  EXPECT_EQ(GatesIn(read), 2);
  EXPECT_THAT(read.notes, ElementsAre("undefined values are read as 0"));
}

TEST(Hierarchy, ABombIsRefusedBeforeItIsBuilt) {
  const auto nested = [](int levels, int copies) {
    std::string text;
    for (int i = 0; i < levels; ++i) {
      absl::StrAppend(&text, ".model m", i, "\n.inputs n0\n.outputs n", copies, "\n");
      for (int k = 0; k < copies; ++k)
        absl::StrAppend(&text, ".subckt m", i + 1, " n0=n", k, " n", copies, "=n", k + 1, "\n");
    }
    return ParseSpecification(
        "f", absl::StrCat(text, ".model m", levels, "\n.inputs n0\n.outputs n", copies,
                          "\n.names n0 n", copies, "\n0 1\n"));
  };
  EXPECT_EQ(GatesIn(Must(nested(10, 2))), 1024);
  EXPECT_THAT(ErrorOf(nested(60, 2)), HasSubstr("flattened, the circuit is over the limit"));
  EXPECT_EQ(GatesIn(Must(nested(100, 1))), 1);
  EXPECT_THAT(ErrorOf(nested(50'000, 1)), HasSubstr("limit of 100 levels"));
}

TEST(Registers, MayBeCutIntoPorts) {
  for (const char* text :
       {".inputs a\n.outputs q\n.latch d q re clock 0\n.names a q d\n10 1\n",
        ".inputs a\n.outputs q\n.subckt $_DFF_P_ C=clock D=d Q=q\n.names a q d\n10 1\n",
        "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nn = NOT(q)\nd = AND(a, n)\n",
        "aag 3 1 1 1 1\n2\n4 6\n4\n6 2 5\ni0 a\nl0 q\no0 q\n"}) {
    const Specification cut = Parse(WriteBlif(ReadAs("f", text, {.cut_registers = true})));
    EXPECT_THAT(cut.function.inputs, ElementsAre("a", "q_state"));
    EXPECT_THAT(cut.function.OutputNames(), ElementsAre("q", "q_next"));
    EXPECT_EQ(TableOf(cut), "0011 0100");
    EXPECT_EQ(cut.registers.size(), 1);
    EXPECT_THAT(ReadAs("f", text, {.cut_registers = true}).registers,
                ElementsAre(Register{"q_state", {"q_next"}}));
  }
}

TEST(Bench, ReadsEveryKindOfGate) {
  std::string text = "# c\ninput ( a )\nINPUT(b);\n";
  int count = 0;
  for (const char* gate :
       {"AND(a, b)", "nand(a,b)", "OR(a, b)", "NOR(a, b)", "XOR(a, b)", "XNOR(a, b)", "NOT(a)",
        "BUFF(b)", "LUT 0x2 ( a, b )", "vdd", "gnd", "XNOR(a, b, b, a, a, a, b, a, b)"}) {
    absl::StrAppend(&text, "OUTPUT(y", count, ")\ny", count, " = ", gate, "\n");
    ++count;
  }
  EXPECT_EQ(TableOf(Parse(text)), "0001 1110 0111 1000 0110 1001 1010 0011 0100 1111 0000 1010");
}

TEST(Bench, ReadsWhatAbcWrites) {
  const std::string inputs = "INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\n";
  const Specification mux = Parse(inputs + "OUTPUT(y)\ny = MUX(s, a, b)\n");
  EXPECT_EQ(TableOf(mux), "00011011");
  EXPECT_THAT(mux.warnings, ElementsAre(HasSubstr(":6: MUX(s, a, b), as for 'y'")));
  EXPECT_THAT(mux.notes, ElementsAre(HasSubstr("listed twice")));
  EXPECT_EQ(TableOf(Parse(inputs + "y = NXOR(a, vdd, gnd)\n")), "00110011");
  EXPECT_EQ(
      TableOf(Parse(inputs + "y = LUT 0x8" + std::string(31, '0') + " (s, a, b, s, a, b, vdd)\n")),
      "00000001");
  const auto latched = [&](const std::string& reset) {
    return ParseSpecification("f", inputs + "y = DFFRSE(a, " + reset + ", gnd, gnd, gnd)\n",
                              {.cut_registers = true});
  };
  EXPECT_THAT(Must(latched("gnd")).function.OutputNames(), ElementsAre("y", "y_next"));
  EXPECT_THAT(ErrorOf(latched("s")), HasSubstr("f:5: all pins of a DFFRSE"));
}

TEST(Hierarchy, ReadsTheCellsThatAbcMapsTo) {
  EXPECT_EQ(TableOf(Parse(".inputs p q r\n.outputs y z k\n.gate aoi21 a=p b=q c=r O=y\n"
                          ".gate oai21 a=p b=q c=r O=n\n.gate inv1 a=n O=z\n.gate zero O=k\n")),
            "11100000 00000111 00000000");
}

TEST(Hierarchy, SaysThatItGoesByACellsName) {
  EXPECT_THAT(Parse(".inputs p\n.outputs y\n.gate inv1 a=p O=y\n").warnings,
              ElementsAre(HasSubstr(":3: 'inv1' is not defined")));
}

TEST(Hierarchy, AChainOfSpareNamesNeedsNoDriver) {
  const std::string text =
      ".inputs p\n.outputs y\n.names $false\n.names $true\n1\n.names $undef\n"
      ".names lost t\n1 1\n.names t u\n1 1\n.names p y\n0 1\n";
  EXPECT_EQ(GatesIn(Parse(text)), 1);
  EXPECT_THAT(ErrorOf(ParseSpecification("f", text + ".names u v\n0 1\n")),
              HasSubstr("'lost' has no driver"));
}

TEST(Aiger, BothFormsGiveOneCircuit) {
  const std::string symbols = "i0 left side\no1 not\nc\nanything\n";
  const Specification ascii = Parse("aag 4 2 0 4 2\n2\n4\n8\n7\n1\n2\n8 7 4\n6 5 2\n" + symbols);
  const Specification binary = Parse("aig 4 2 0 4 2\n8\n7\n1\n2\n\x01\x03\x01\x03" + symbols);
  EXPECT_EQ(TableOf(ascii), "0011 1011 1111 0101");
  EXPECT_EQ(ascii.function, binary.function);
  EXPECT_THAT(ascii.function.inputs, ElementsAre("left_side", "x1"));
}

TEST(Csv, ReadsATableAsSpreadsheetsSaveIt) {
  const std::string clean = Example("vote.csv");
  const Specification vote = ReadAs("v.csv", clean);
  EXPECT_EQ(TableOf(vote), "00010111 01111110");
  EXPECT_TRUE(vote.warnings.empty());
  for (const std::string& saved :
       {"\xef\xbb\xbf" + absl::StrReplaceAll(clean, {{"\n", "\r\n"}}),
        absl::StrReplaceAll(clean, {{",", ";"}, {"1", "1,00"}}),
        "sep=|\n" + absl::StrReplaceAll(clean, {{",", "|"}}),
        absl::StrReplaceAll(clean, {{",", "\t"}}),
        "\"Voter,\nversion 1\",,,\n,,,\nInputs,,,,Outputs\n" + clean + ",,,,,\n-,-,-,,-,-\n",
        absl::StrReplaceAll(clean, {{"0", "FALSE"}, {"1", " \"TRUE\""}, {"\n", ",,\n"}})}) {
    EXPECT_EQ(ReadAs("v.csv", saved).function, vote.function) << saved;
  }
  const std::string no_gap = absl::StrReplaceAll(clean, {{",,", ","}});
  for (const char* outputs : {"2", "trip, disagree"}) {
    EXPECT_EQ(ReadAs("v", no_gap, {.outputs = outputs}).function, vote.function);
  }
  const Specification partial = ReadAs("p.csv", "y,x,z\n1,x,0\nX,1,1\n", {.outputs = "y"});
  EXPECT_EQ(TableOf(partial), "11--");
  EXPECT_THAT(partial.warnings, ElementsAre(HasSubstr("have no row")));
}

TEST(Interface, TravelsAsCommentsThatCannotHoldCode) {
  Specification specification = Parse(".inputs a[2] a[1]\n.outputs y\n.names a[1] a[2] y\n10 1\n");
  specification.interface = {{{"y", "output"}, {"vdd", "inout"}, {"a", "input", true, {{1, 2}}}},
                             {{"N", "4'she", 4}, {"FILE", "\"a #b.hex\""}, {"RATE", "50e6/3"}}};
  const std::string text = WriteBlif(specification);
  EXPECT_EQ(Parse(text).interface, specification.interface);
  EXPECT_THAT(WriteVerilog(specification.function,
                           VerilogNames(specification.function, specification.interface)),
              HasSubstr("parameter signed [3:0] N = 4'she,\n  parameter FILE = \"a #b.hex\",\n  "
                        "parameter RATE = 50e6/3\n) (\n"
                        "  output wire y,\n  inout wire vdd,\n  input wire signed [1:2] a\n);"));
  for (const char* value : {"1);$system(1", "\"a\"b\"", "`X", "1//", "\"", "N"}) {
    EXPECT_THAT(ErrorOf(ParseSpecification("f", absl::StrReplaceAll(text, {{"50e6/3", value}}))),
                HasSubstr("is not as tscgrid writes it"))
        << value;
  }
}

TEST(WordList, TakesCubesAndTravelsWithTheSpecification) {
  Specification vote = ReadAs("v.csv", Example("vote.csv"));
  const std::vector<std::string>& inputs = vote.function.inputs;
  vote.occurring =
      Must(ParseWordList("w", "left,middle,right\r\n0,0,1 # one\r\n\r\n1 -_0\n", inputs));
  EXPECT_THAT(Parse(WriteBlif(vote)).occurring.value().cubes, ElementsAre("001", "1-0"));
  EXPECT_THAT(ErrorOf(ParseWordList("w", "000\n01\n", inputs)),
              HasSubstr("w:2: '01' is not a word of 3"));
  EXPECT_THAT(ErrorOf(ParseWordList("w", "right,middle,left\n", inputs)), HasSubstr("w:1: "));
  EXPECT_THAT(ErrorOf(ParseWordList("w", "# none\n", inputs)), HasSubstr("lists no word"));
}

TEST(Readers, EachOtherFormatNamesFileLineAndCause) {
  const std::string top = ".inputs a\n.outputs y\n";
  const std::string inner = ".model m\n.inputs p\n.outputs q\n.names p q\n0 1\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {top + ".gate NAND2 A=a Y=y\n", "f:3: unknown cell 'NAND2'"},
      {top + ".subckt box p=a q=y\n.model box\n.blackbox\n", "f:3: 'box' is a black box"},
      {top + ".subckt m p=a r=y\n" + inner, "f:3: 'm' has no port 'r'"},
      {top + ".subckt m q=y\n" + inner, "f:3: pin 'm.p' is not connected"},
      {top + ".subckt m p=a q=y\n.subckt m p=a q=y\n" + inner, "f:4: net 'y' has two drivers"},
      {top + ".subckt m p=y q=y\n" + inner, "f:3: a loop"},
      {top + ".subckt m p q=y\n", "f:3: 'p' is not of the form pin=net"},
      {top + ".subckt $_NOT_ A=a B=a Y=y\n", "f:3: '$_NOT_' has a connection that fits none"},
      {top + ".subckt m p=a q=y\n" + inner + ".subckt m\n", "f:9: 'm' contains itself"},
      {inner + inner, "f:6: there are two models named 'm'"},
      {top + ".names a y z\n1 10\n", "f:4: this row has 2 outputs"},
      {"INPUT(a)\nOUTPUT(y)\ny = MAJ(a, a, a)\n", "f:3: unknown gate 'MAJ'"},
      {"INPUT(a)\nOUTPUT(y)\ny = NOT(a, a)\n", "f:3: unknown gate 'NOT' of 2 inputs"},
      {"INPUT(a)\nOUTPUT(y)\ny = AND(a a)\n", "f:3: a comma is missing"},
      {"INPUT(a)\nOUTPUT(y)\ny = NOT(a\n", "f:3: the brackets do not match"},
      {"INPUT(a)\nhello\n", "f:2: 'hello' is none of"},
      {"INPUT(a)\nOUTPUT(y)\ny = NOT(b)\n", "f:3: net 'b' has no driver"},
      {"aag 1 1 0 1\n", "f:1: expected 5 numbers"},
      {"aag 4000000000 4000000000 0 1 0\n", "f:1: the circuit is over the limit"},
      {"aag 1 1 0 1 0\n2\n", "f:2: the file ends early"},
      {"aag 1 1 0 1 0\n2\n4\n", "f:3: literal 4 is beyond"},
      {"aag 2 2 0 1 0\n2\n2\n2\n", "f:3: net 'x0' has two drivers"},
      {"aag 1 1 0 1 0\n2\n2\n4 2 2\n", "f:4: '4 2 2' names no input"},
      {"aig 2 1 0 1 1\n4\n\x02", "f:2: the binary part is damaged"},
      {"a,b\n0,1\n", "f:1: cannot tell which columns are outputs"},
      {"a,,y\nin,,out\n0,,1\n", "f:2: this row or line 1 could be the column names"},
      {"0,,1\n", "f:1: the table needs a row of column names"},
      {"a,,y\n0,,1\n1,,2\n", "f:3: column 'y' must have 0, 1 or x, not '2'"},
      {"a,,y\n0,,1\n1,,\n", "f:3: column 'y' must have 0, 1 or x, not nothing"},
      {"a,,y\n0,,1,1\n", "f:2: column 4 has '1' but no name"},
      {"a,,y\n0,,1\nx,,0\n", "f:3: on input word 0, output 'y' is 1 by line 2 and 0 by line 3"},
      {"gr\xf6\xdf,,y\n0,,1\n", "f:1: the name 'gr\\xf6\\xdf' is not printable UTF-8"},
      {"module m; endmodule\n", "f:1: Verilog can only be read from a file"},
      {"PK\x03\x04", "f:1: this is an archive or a workbook"}};
  for (const auto& [text, error] : cases) {
    EXPECT_THAT(ErrorOf(ParseSpecification("f", text)), testing::StartsWith(error)) << text;
  }
}

}  // namespace
}  // namespace tscgrid
