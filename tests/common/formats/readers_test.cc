#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/str_replace.h"
#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

std::string Table(const Specification& specification) { return TableOf(specification); }
std::string Table(const std::string& text) { return Table(Parse(text)); }

TEST(Blif, ReadsCoversConstantsAndAnyNodeOrder) {
  EXPECT_EQ(Table(R"(# a comment
.model m
.inputs a \
  b
.outputs y nand zero one b
.names t b y  # uses t before it is defined
1- 1
-0 1
.names a t
0 1
.names a b nand
11 0
.names zero
.names one
1
)"),
            "1110 1110 0000 1111 0011");
}

TEST(Blif, ReadsExternalDontCares) {
  const std::string text =
      ".inputs a b\n.outputs y z a\n.names a b y\n11 1\n.names a z\n0 1\n.exdc\n.names a b y\n10 "
      "1\n.end\n";
  EXPECT_EQ(Table(text), "0-01 1010 0101");
  EXPECT_EQ(Table(WriteBlif(Parse(text))), "0-01 1010 0101");
}

TEST(Pla, FollowsEachType) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "10-0"},           {".type f\n", "1000"},   {".type fd\n", "10-0"},
      {".type fr\n", "10--"}, {".type fdr\n", "10--"}, {".type r\n", "1011"},
      {".type dr\n", "10-1"}};
  for (const auto& [type, table] : cases) {
    const std::string text = ".i 2\n.o 1\n" + type + "00 1\n10 0\n01 -\n11 ~\n.e\n";
    EXPECT_EQ(Table(text), table) << type;
    EXPECT_EQ(Table(WriteBlif(Parse(text))), table) << type;
  }
}

TEST(Pla, ReadsTitlesBarsAndWrappedLists) {
  const Specification specification =
      Parse("a title\n.i 2\n.o 3\n.ob p\n q r\n2 1|1 0 2\n00\n0\n40\n");
  EXPECT_EQ(Table(specification), "0011 1000 00--");
  EXPECT_THAT(specification.function.OutputNames(), testing::ElementsAre("p", "q", "r"));
  EXPECT_THAT(specification.function.inputs, testing::ElementsAre("x0", "x1"));
}

TEST(Pla, MadeUpNamesAvoidGivenOnes) {
  EXPECT_THAT(Parse(".i 1\n.o 1\n.ilb y0\n1 1\n").function.OutputNames(),
              testing::ElementsAre("y0_"));
}

std::string Utf16(const std::string& text, bool big_endian) {
  std::string wide;
  for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST(Readers, AFileAsPeopleSaveItReadsLikeACleanOne) {
  for (const char* name : {"compare3.blif", "dice.pla"}) {
    const std::string clean = Example(name);
    for (const std::string& saved :
         {"\xef\xbb\xbf" + clean, "\xff\xfe" + Utf16(clean, false), "\xfe\xff" + Utf16(clean, true),
          Utf16(clean, false), "# caf\xe9\n" + clean + "\x1a", clean.substr(0, clean.rfind(".e")),
          absl::StrReplaceAll(clean, {{"\n", "\r\n"}}), absl::StrReplaceAll(clean, {{"\n", "\r"}}),
          absl::StrReplaceAll(clean, {{"\n", "  \n\n "}, {" ", "\t"}}),
          absl::StrReplaceAll(clean, {{" ", "\xc2\xa0"}}),
          absl::StrReplaceAll(clean, {{".names", ".NAMES"}, {".i", ".I"}, {".o", ".O"}})}) {
      EXPECT_EQ(Parse(saved).function, Parse(clean).function);
      EXPECT_EQ(Table(saved), Table(clean));
    }
  }
}

TEST(Readers, AMalformedFileGetsFileLineAndCause) {
  const std::string ports = ".inputs a b\n.outputs y\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "f:1: the file is empty"},
      {"\nmodule m;\n", "f:2: this is none of BLIF"},
      {ports + std::string("\0", 1), "f:3: a zero byte"},
      {ports, "f:2: output 'y' has no driver"},
      {".inputs a\n", "f:1: the circuit has no outputs"},
      {".inputs a\n.outputs a a\n", "f:2: output 'a' is listed twice"},
      {".inputs caf\xe9\n", "f:1: the name 'caf\\xe9' is not printable UTF-8"},
      {ports + ".names a c y\n11 1\n", "f:3: net 'c' has no driver"},
      {ports + ".names a y\n1 1\n.names b y\n1 1\n",
       "f:5: net 'y' has two drivers; the first is at f:3"},
      {ports + ".names b a\n1 1\n", "f:3: net 'a' has two drivers"},
      {ports + ".names a t y\n11 1\n.names y t\n1 1\n", "f:5: a loop runs through net 'y'"},
      {ports + ".names a b y\n1 1\n", "f:4: a row of 'y' must have 2 input values"},
      {ports + ".names a b y\n11 10\n", "f:4: the output value must be 0 or 1"},
      {ports + ".names a b y\n1x 1\n", "f:4: an input value must be 0, 1 or -, not 'x'"},
      {ports + ".names a b y\n11 1\n00 0\n", "f:5: the rows of 'y' mix"},
      {ports + "11 1\n", "f:3: '11' is neither a directive nor a row"},
      {ports + ".nmaes a y\n", "f:3: unknown directive '.nmaes'"},
      {ports + ".names y\n.end\n.names z\n", "f:5: '.names' follows .end"},
      {".i 3\n.o 1\n.ilb a\n0-2 1\n111 1\n", "f:3: .ilb gives 1 names for 3 ports"},
      {".i 1\n.o 1\n1 1\n.type r\n", "f:4: .type must come once, before the rows"},
      {".i 1\n.o 1\n", "f:2: the file ends before its first row"},
      {ports + ".names y\n.exdc\n.outputs y\n", "f:5: output 'y' of .exdc has no driver"},
      {".inputs a\n.outputs y z\n.names y\n.names z\n.exdc\n.outputs y\n.names z\n1\n.names z y\n0 "
       "1\n",
       "f:7: 'z' of .exdc has an output's name"},
      {ports + ".names y\n.exdc\n.names a yy\n1 1\n", "f:5: 'yy' of .exdc leads to no output"},
      {".i 5000\n", "f:1: the circuit has 5000 inputs, and the limit is 4096"},
      {".i two\n", "f:1: .i needs one whole number"},
      {".i 2\n.o 99999\n", "f:2: the circuit is over the limit of 4096 outputs"},
      {".i 2\n00 1\n", "f:2: '00' comes before .i and .o"},
      {".i 2\n.o 1\n000 1\n", "f:3: a row must have 2 input values and then 1"},
      {".i 3\n.o 2\n00 101\n", "f:3: a row must have 3 input values"},
      {".i 2\n.o 2\n00 1\n01 10\n", "f:3: a row must have"},
      {".i 2\n.o 1\n00 1\n01\n", "f:4: a row must have"},
      {".i 2\n.o 1\n0x 1\n", "f:3: an input value must be"},
      {".i 2\n.o 1\n00 x\n", "f:3: an output value must be"},
      {".i 2\n.o 1\n.p 2\n00 1\n", "f:3: .p promises 2 rows, but the file has 1"},
      {".i 2\n.o 1\n.ilb a\n00 1\n", "f:3: .ilb gives 1 names for 2 ports"},
      {".i 2\n.o 1\n.ilb a a\n", "f:3: two ports are named 'a'"},
      {".i 2\n.o 1\n.phase 0\n", "f:3: cannot tell what .phase means"},
      {".i 2\n.o 1\n.type fr\n1- 1\n-1 0\n",
       "f:5: on input word 11, output 'y0' is 1 by line 4 and 0 by line 5"}};
  for (const auto& [text, error] : cases) {
    const auto result = ParseSpecification("f", text);
    EXPECT_TRUE(absl::IsInvalidArgument(result.status())) << text;
    EXPECT_THAT(ErrorOf(result), testing::StartsWith(error)) << text;
  }
}

TEST(Readers, AnOutputCannotHaveTheNameOfAConstant) {
  for (const char* text : {".i 1\n.o 1\n.ob $true\n1 1\n", ".i 1\n.o 1\n.r a\n.ob $true\n1 a a 1\n",
                           "INPUT(a)\nOUTPUT($true)\n$true = NOT(a)\n"})
    EXPECT_THAT(ErrorOf(ParseSpecification("f", text)),
                HasSubstr("'$true' has the name of a constant"));
}

TEST(Readers, ALongChainInReverseOrderDoesNotOverflowTheStack) {
  std::string text = ".inputs n0\n.outputs n40001\n";
  for (int i = 40000; i >= 0; --i) absl::StrAppend(&text, ".names n", i, " n", i + 1, "\n0 1\n");
  EXPECT_EQ(Table(text), "10");
}

TEST(Readers, ADamagedFileIsReadOrRefusedWithAPlace) {
  const std::vector<std::string> samples = {Example("compare3.blif"), Example("dice.pla")};
  ForAll(2000, [&] {
    std::string text = samples[Draw(0, 1)];
    for (int edits = Draw(1, 3); edits > 0; --edits) {
      text.replace(Draw(0, static_cast<int>(text.size()) - 1), Draw(0, 3), Draw(0, 1),
                   "01-.\\ \n#a|\xff"[Draw(0, 10)]);
    }
    const auto result = ParseSpecification("f", text);
    Require(result.ok() ? Table(WriteBlif(*result)) == Table(*result)
                        : ErrorOf(result).starts_with("f:"),
            text);
  });
}

TEST(BlifWriter, WhatItWritesReadsBackTheSame) {
  ForAll(200, [] {
    const Specification specification = DrawSpecificationOf(DrawCircuit(Draw(1, 7), 20));
    const Specification again = Parse(WriteBlif(specification));
    Require(again.function == specification.function, "the same nodes");
    Require(Table(again) == Table(specification), "the same don't-cares");
  });
}

TEST(BlifWriter, RailsAndGatesNeverTakeAUsersName) {
  const Specification specification =
      Parse(".inputs rail0 g0\n.outputs rail1 g0\n.names rail0 rail1\n0 1\n");
  const Circuit circuit{.inputs = 2,
                        .gates = {{1, 2, kXor}, {1, 1, kInverter}},
                        .outputs = {Literal(4), Literal(2)},
                        .checks = {1, 4},
                        .parity = true};
  const Netlist written = Parse(WriteBlif(ToNetlist(circuit, specification))).function;
  EXPECT_THAT(written.OutputNames(), testing::ElementsAre("rail1", "g0", "rail0_", "rail1_"));
}

TEST(Readers, TheHabitsOfPublishedTablesChangeNothing) {
  const std::string table = "0101 1-00";
  for (const char* text : {
           ".i 2\n.o 2\n.p 4\n00 01\n10 1-\n01 00\n11 10\n.e\n",
           ".i\t2\n.o\t2\n00\t01\n10\t1-\n11\t10\n",
           "two outputs\n.i 2\n.o 2\n00|01\n10|0-\n1-|10\n",
           ".i 2\n.o 2\n.ilb a<0> a<1>\n.ob y.0\ny.1\n12 10 # both rows\n00 01\n10 02\n.e\n",
       }) {
    for (const char* name : {"table", "table.rom", "table.pla"})
      EXPECT_EQ(Table(Must(ParseSpecification(name, text))), table) << name << ":\n" << text;
  }
}

}  // namespace
}  // namespace tscgrid
