// Truth tables as other tools write them, and the rows and columns that they leave out.
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// By way of the text that goes to a grid.
std::string ValuesOf(const std::string& name, const std::string& text,
                     const ReadOptions& options = {}) {
  return TableOf(Parse(WriteBlif(Must(ParseSpecification(name, text, options)))));
}

TEST(Tables, UnlistedWordsAreWhatTheUserSays) {
  const std::string csv = "p,q,,f,g\n1,1,,1,x\n0,1,,0,1\n";
  EXPECT_EQ(ValuesOf("t.csv", csv), "--01 --1-");
  EXPECT_EQ(ValuesOf("t.csv", csv, {.unlisted = Unlisted::kFree}), "--01 --1-");
  EXPECT_EQ(ValuesOf("t.csv", csv, {.unlisted = Unlisted::kZero}), "0001 001-");
  EXPECT_THAT(Must(ParseSpecification("t.csv", csv)).warnings,
              ElementsAre(testing::AllOf(HasSubstr("t.csv:1: "), HasSubstr("--unlisted 0"))));
  EXPECT_THAT(Must(ParseSpecification("t.csv", csv, {.unlisted = Unlisted::kFree})).warnings,
              IsEmpty());
  // These rows add up to four words, but overlap.
  EXPECT_THAT(Must(ParseSpecification("t.csv", "p,q,,f\n1,x,,1\nx,1,,1\n")).warnings,
              testing::SizeIs(1));

  const auto pla = [](const std::string& type, Unlisted unlisted) {
    return ValuesOf("t", ".i 2\n.o 1\n.type " + type + "\n11 1\n01 0\n", {.unlisted = unlisted});
  };
  EXPECT_EQ(pla("fd", Unlisted::kByFormat), "0001");
  EXPECT_EQ(pla("fd", Unlisted::kFree), "--01");
  EXPECT_EQ(pla("r", Unlisted::kByFormat), "1101");
  EXPECT_EQ(pla("r", Unlisted::kZero), "0001");
  EXPECT_EQ(pla("fr", Unlisted::kZero), "0001");
}

TEST(Tables, AnOutputThatIsNotNamedDoesNotBecomeAnInput) {
  const std::string rows = "0,0,,0,1\n1,0,,1,1\n0,1,,1,0\n1,1,,1,1\n";
  for (const char* outputs : {"ge", "1"}) {
    const Specification read =
        Must(ParseSpecification("t.csv", "p,q,,any,ge\n" + rows, {.outputs = outputs}));
    EXPECT_THAT(read.function.inputs, ElementsAre("p", "q"));
    EXPECT_EQ(TableOf(read), "1101");
    EXPECT_THAT(read.notes, ElementsAre(HasSubstr("'any'")));
  }
  // A gap may be only for the eye.
  EXPECT_EQ(ValuesOf("t.csv", "p,,q,y\n0,,0,0\n0,,1,1\n1,,0,1\n1,,1,0\n", {.outputs = "y"}),
            "0110");
  for (const auto& [named, other] : {std::pair("same", "'not'"), std::pair("not", "'same'")}) {
    EXPECT_THAT(Must(ParseSpecification("t.csv", "p,same,not\n0,0,1\n1,1,0\n", {.outputs = named}))
                    .warnings,
                testing::Contains(testing::AllOf(HasSubstr("t.csv:1: "), HasSubstr(other))));
  }
}

TEST(Tables, BusesAreReadFromLogisimAndDigital) {
  const std::vector<std::tuple<std::string, std::string, std::string>> saved = {
      {"t.csv",
       "\"v[1..0]\",,\"|\",\"odd\",\"w[1..0]\",\n0,0,\"|\",0,1,1\n0,1,\"|\",1,1,0\n1,-,\"|\",-,0,"
       "1\n",
       ""},
      {"t.csv", "v[1..0],,odd,w[1..0]\n00,,0,11\n01,,1,10\n1x,,x,01\n", ""},
      {"t.txt",
       "# Made today\n\nv[1..0] | odd w[1..0]\n~~~~~~~~~~\n  00 | 0 11\n  01 | 1 10\n  1- | - 01\n",
       ""},
      {"t.txt", "v[1..0]|odd w[1..0]\n0|0 3\n1|1 2\n2|x 1\n3|x 1\n", ""},
      {"t.md",
       "| v[1..0] | odd | w[1..0] |\n| --- | :-: | --- |\n| 00 | 0 | 11 |\n| 01 | 1 | 10 |\n| 1x | "
       "x | 01 |\n",
       "2"},
      {"t", "v odd w \n\n 0b00 0 0b11\n 0b01 1 0b10\n 0b1x x 0b01\n", "odd,w"}};
  for (const auto& [name, text, outputs] : saved) {
    const Specification read = Must(ParseSpecification(name, text, {.outputs = outputs}));
    EXPECT_THAT(read.function.inputs, ElementsAre("v[1]", "v[0]")) << text;
    EXPECT_THAT(read.function.OutputNames(), ElementsAre("odd", "w[1]", "w[0]")) << text;
    EXPECT_EQ(TableOf(read), "0-1- 1010 1101") << text;
  }
  EXPECT_EQ(ValuesOf("t.csv", "x1,x0,,y\n0,x,,0\n1,x,,1\n"), "0101");
  EXPECT_THAT(ErrorOf(ParseSpecification("t.csv", "v[7..0],,y\n10,,1\n")),
              HasSubstr("t.csv:2: column 'v' must have 8 digits"));
  EXPECT_THAT(ErrorOf(ParseSpecification("t.txt", "v[1..0] | y\n7 | 1\n")), HasSubstr("t.txt:2: "));
  EXPECT_THAT(ErrorOf(ParseSpecification("t.tru", "<?xml?>\n<truthTable>\n")), HasSubstr("as CSV"));
}

TEST(Tables, AContestTableHasItsLastWordFirst) {
  EXPECT_EQ(ValuesOf("t.truth", "00001101\r\n1-000000\r\n"), "10110000 000000-1");
  EXPECT_THAT(ErrorOf(ParseSpecification("t.truth", "0110\n01\n")),
              HasSubstr("t.truth:2: this line has 2"));
  EXPECT_THAT(ErrorOf(ParseSpecification("t.truth", "011\n")), HasSubstr("no power of two"));
  EXPECT_THAT(ErrorOf(ParseSpecification("t.truth", "e8\n")), HasSubstr("not 'e'"));
}

TEST(Tables, EspressosPhaseComplementsOutputs) {
  const std::string rows = "\n11 11\n00 0-\n";
  EXPECT_EQ(ValuesOf("t", ".i 2\n.o 2\n#.phase 10" + rows), "0001 -110");
  EXPECT_THAT(ErrorOf(ParseSpecification("t", ".i 2\n.o 2\n#.phase 1" + rows)),
              HasSubstr("t:3: #.phase needs"));
  EXPECT_THAT(ErrorOf(ParseSpecification("t", ".i 2\n.o 2\n.phase 10" + rows)),
              HasSubstr("t:3: cannot tell"));
}

}  // namespace
}  // namespace tscgrid
