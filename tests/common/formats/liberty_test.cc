#include "check/liberty.h"
#include "absl/strings/str_replace.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/formats/liberty/liberty_reader.h"
#include "common/formats/liberty/liberty_writer.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/libraries.h"
#include "tests/support/property.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

std::string OneCell(const std::string& body, const std::string& heading = "") {
  return absl::StrCat("library (l) {\n", heading, "cell (c) {\n", body, "}\n}\n");
}

std::string OneGate(const std::string& function) {
  return OneCell(absl::StrCat(
      "area : 1; pin (A, B, C) { direction : input; }\npin (Y) { direction : output; function : \"",
      function, "\"; }\n"));
}

// On the words 0 to 7, with A the lowest bit.
std::string ValuesOfGate(const std::string& liberty) {
  const TruthTable table =
      LocalFunction({"", {0, 1, 2}, LibraryOf(liberty)->Find("c")->outputs.at(0).function});
  std::string values;
  for (Word word = 0; word < 8; ++word) values += table.Get(word) ? '1' : '0';
  return values;
}

std::string CheckersValuesOfGate(const std::string& liberty) {
  check::Cells cells;
  check::ReadLiberty("test.lib", liberty, cells);
  const uint64_t table = cells.at("c").TableOf("Y").Evaluate({0xaa, 0xcc, 0xf0});
  std::string values;
  for (int word = 0; word < 8; ++word) values += (table >> word & 1) != 0 ? '1' : '0';
  return values;
}

std::string LibertyError(const std::string& text) {
  return ErrorOf(ParseLiberty({{"f.lib", text}}));
}

// All that is taken from it.
std::string Rewritten(const Library& library) {
  std::set<std::string> gates;
  for (const auto& cell : library.cells()) {
    if (cell->IsGate()) gates.insert(cell->name);
  }
  return WriteLiberty(library, gates);
}

TEST(Liberty, OperatorsBindAsTheFormatSays) {
  for (const auto& [function, values] :
       std::map<std::string, std::string>{{"A B + C", "00011111"},
                                          {"A + B * C", "01010111"},
                                          {"A & B ^ C", "00010100"},
                                          {"A ^ B | C", "01101111"},
                                          {"!A B", "00100010"},
                                          {"A B'", "01000100"},
                                          {"(A B)' C", "00001110"},
                                          {"!(A)(B)", "00100010"},
                                          {"A'' + 0 B + !1", "01010101"}}) {
    EXPECT_EQ(ValuesOfGate(OneGate(function)), values) << function;
    EXPECT_EQ(CheckersValuesOfGate(OneGate(function)), values) << function;
  }
}

std::string DrawExpression(int depth) {
  const int kind = Draw(0, depth == 0 ? 0 : 5);
  if (kind == 0) return {"ABCABC01"[Draw(0, 7)]};
  const std::string first = DrawExpression(depth - 1);
  if (kind == 1) return "!" + first;
  if (kind == 2) return "(" + first + (Draw(0, 1) == 0 ? ")" : ")'");
  const char sign = " &*+|^"[Draw(0, 5)];
  return first + sign + DrawExpression(depth - 1);
}

TEST(Liberty, TheCertificateCheckerReadsEveryFunctionAlike) {
  ForAll(300, [] {
    const std::string liberty = OneGate(DrawExpression(5));
    Require(ValuesOfGate(liberty) == CheckersValuesOfGate(liberty), liberty);
  });
}

TEST(Liberty, OnlyCellsOfOneOutputWithNoStateOrTristateAreGates) {
  const auto library = LibraryOf(SmallLiberty());
  for (const char* name : {"inv", "aoi222", "mux2", "cheap_nor"})
    EXPECT_TRUE(library->Find(name)->IsGate()) << name;
  for (const char* name : {"tie0", "fill", "tristate", "half_adder", "dff"})
    EXPECT_FALSE(library->Find(name)->IsGate()) << name;
  EXPECT_TRUE(library->Find("cheap_nor")->dont_use);
  EXPECT_EQ(library->Find("aoi22")->area, 6.25);
  EXPECT_THAT(library->Find("inv")->supplies, testing::ElementsAre("VDD", "VSS"));
}

TEST(Liberty, UnitsAndTheOrderOfAxesAreTheFilesOwn) {
  const auto library = LibraryOf(OneCell(R"lib(area : 2;
    pin (A) { direction : input; capacitance : 0.02; fall_capacitance : 0.03; }
    pin (Y) { direction : output; function : "!A";
      timing () { related_pin : "A";
        cell_rise (t) { index_2 ("1, 3"); values ("10, 20", \
                                                  "30, 60"); } } })lib",
                                         R"lib(time_unit : "10ps"; capacitive_load_unit (0.1, pf);
    lu_table_template (t) { variable_1 : total_output_net_capacitance; index_1 ("0.1, 0.2");
                            variable_2 : input_net_transition; index_2 ("8, 9"); })lib"));
  const Cell& cell = *library->Find("c");
  EXPECT_DOUBLE_EQ(cell.inputs[0].capacitance[kRise], 2);
  EXPECT_DOUBLE_EQ(cell.inputs[0].capacitance[kFall], 3);
  ASSERT_EQ(cell.arcs.size(), 1);
  EXPECT_EQ(cell.arcs[0].sense, Unateness::kNegative);
  const DelayTable& delay = cell.arcs[0].delay;
  EXPECT_NEAR(delay.At(30, 10), 200, 1e-9);
  EXPECT_NEAR(delay.At(10, 20), 300, 1e-9);
  EXPECT_NEAR(delay.At(20, 15), 300, 1e-9);
  EXPECT_NEAR(delay.At(10, 40), 700, 1e-9);
}

TEST(Liberty, AFileReadsTheSameHoweverItWasSaved) {
  const std::string text = SmallLiberty();
  Sandbox box;
  box.Run({"/bin/gzip", box.Write("small.lib", text)});
  for (const std::string& saved :
       {box.Read("small.lib.gz"), "\xef\xbb\xbf" + text,
        absl::StrReplaceAll(text, {{"\n", "\r\n"}}), absl::StrReplaceAll(text, {{";\n", "\n"}}),
        absl::StrReplaceAll(text, {{"{\n", "{ /* } \xb5m */\n"}}),
        absl::StrReplaceAll(text, {{"{\n", "{ // }\n"}}),
        absl::StrReplaceAll(text, {{"\", \"", "\", \\\n \""}}),
        absl::StrReplaceAll(text, {{"(inv)", "(\"inv\")"}, {": input;", ": \"input\" ;"}}),
        absl::StrReplaceAll(
            text, {{"    area", "leakage_power () { value : 1; when : \"A\"; } area"}})}) {
    EXPECT_EQ(Rewritten(*LibraryOf(saved)), Rewritten(*LibraryOf(text)));
  }
}

TEST(Liberty, SeveralFilesMakeOneLibraryAndPatternsMarkCells) {
  const LibertyFile first{"a.lib", SmallLiberty({"inv", "inv4"})},
      second{"b.lib", SmallLiberty({"nor2"})};
  const auto library = Must(ParseLiberty({first, second}, {"*4"}));
  EXPECT_EQ(library->cells().size(), 3);
  EXPECT_TRUE(library->Find("inv4")->dont_use);
  EXPECT_FALSE(library->Find("inv")->dont_use);
  EXPECT_THAT(ErrorOf(ParseLiberty({first}, {"nor?"})), HasSubstr("'nor?' matches no cell"));
  EXPECT_THAT(ErrorOf(ParseLiberty({second, second})), HasSubstr("already a cell named 'nor2'"));
}

TEST(Liberty, ErrorsNameTheLineAndTheCause) {
  EXPECT_THAT(LibertyError(""), HasSubstr("f.lib:1: "));
  EXPECT_THAT(LibertyError(OneCell("area : wide;\n")),
              HasSubstr("f.lib:3: 'wide' in 'area' is not a number"));
  EXPECT_THAT(LibertyError(OneCell("area : -1;\n")),
              HasSubstr("f.lib:3: 'area' must be one number"));
  EXPECT_THAT(LibertyError(OneCell("", "time_unit : \"1 fortnight\";\n")),
              HasSubstr("f.lib:2: '1 fortnight' is not a time_unit"));
  EXPECT_THAT(LibertyError(OneGate("(A + B")), HasSubstr("f.lib:4: "));
  EXPECT_THAT(LibertyError(OneCell("", "include_file (other.lib);\n")),
              HasSubstr("f.lib:2: include_file is not read"));
  EXPECT_THAT(LibertyError(absl::StrReplaceAll(SmallLiberty(), {{"10, 60, 400", "10, 60"}})),
              HasSubstr("has 9 values, but its indexes call for 6"));
  EXPECT_THAT(LibertyError(SmallLiberty().substr(0, 3000)), testing::StartsWith("f.lib:"));
  std::string nested = "library (l) {";
  for (int level = 0; level < 100'000; ++level) nested += "g () {";
  EXPECT_THAT(LibertyError(nested), testing::StartsWith("f.lib:1: "));
}

TEST(Liberty, WhatIsWrittenReadsBackTheSame) {
  for (const std::string& text : TestLiberties()) {
    const auto library = LibraryOf(text);
    const auto again = LibraryOf(Rewritten(*library));
    EXPECT_GT(again->cells().size(), 15);
    for (const auto& cell : again->cells()) {
      const Cell& own = *library->Find(cell->name);
      EXPECT_EQ(cell->area, own.area);
      EXPECT_EQ(cell->outputs[0].function, own.outputs[0].function);
      ASSERT_EQ(cell->arcs.size(), own.arcs.size());
      for (size_t arc = 0; arc < own.arcs.size(); ++arc)
        EXPECT_DOUBLE_EQ(cell->arcs[arc].delay.At(70, 9), own.arcs[arc].delay.At(70, 9));
    }
  }
}

TEST(Liberty, ANetlistOfCellsSurvivesBlif) {
  const auto library = LibraryOf(SmallLiberty());
  ForAll(50, [&] {
    const Netlist drawn = DrawMappedNetlist(*library, 4, 20);
    const Netlist read = Must(ParseSpecification("f.blif", WriteBlif(drawn),
                                                 {.exact_gates = true, .library = library}))
                             .function;
    Require(TableOf({.function = read}) == TableOf({.function = drawn}), "it is the same function");
    Require(std::ranges::count(GateNets(read), true) == std::ssize(drawn.nodes),
            "each cell is a gate");
  });
}

TEST(Liberty, AnInstanceThatIsNoGateIsRefusedByName) {
  const auto error = [library = LibraryOf(SmallLiberty())](const std::string& gate) {
    return ErrorOf(ParseSpecification("f.blif", ".inputs a b\n.outputs y\n.gate " + gate + "\n",
                                      {.exact_gates = true, .library = library}));
  };
  EXPECT_EQ(error("nand2 B=a Y=y A=b VDD=power"), "no error");
  for (const char* gate : {"tristate A=a E=b Y=y", "half_adder A=a B=b S=y", "nand2 A=a Y=y",
                           "nand2 A=a B=b Q=a Y=y", "nand9 A=a Y=y"})
    EXPECT_THAT(error(gate), testing::StartsWith("f.blif:3: ")) << gate;
}

}  // namespace
}  // namespace tscgrid
