#include "absl/strings/match.h"
#include "common/circuit/clocking.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/machines.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;

TEST(FlipFlops, AreReadFromEveryNetlistFormat) {
  for (const char* text :
       {".inputs a\n.outputs q\n.latch d q 0\n.names a q d\n10 1\n",
        ".inputs c a\n.outputs q\n.latch d q fe c 0\n.names a q d\n10 1\n",
        ".inputs a c\n.outputs q\n.subckt $_DFF_P_ C=c D=d Q=q\n.names a q d\n10 1\n",
        "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nn = NOT(q)\nd = AND(a, n)\n",
        "aag 3 1 1 1 1\n2\n4 6\n4\n6 2 5\ni0 a\nl0 q\no0 q\n"}) {
    for (const Specification& read : {Parse(text), Parse(WriteBlif(Parse(text)))}) {
      EXPECT_THAT(Simulate(read.function, {"1", "1", "0", "1", "0"}),
                  ElementsAre("0", "1", "0", "0", "1"))
          << text;
      EXPECT_EQ(ClockOf(read.function).level, !absl::StrContains(text, " fe ")) << text;
    }
  }
}

TEST(FlipFlops, HaveEnablesAndBothKindsOfReset) {
  const auto outputs = [](const std::string& cell) {
    const Specification read =
        Parse(".inputs c r e d\n.outputs q\n.subckt " + cell + " C=c R=r E=e D=d Q=q\n");
    return Simulate(read.function, {"011", "000", "100", "000"});
  };
  EXPECT_THAT(outputs("$_DFFE_PP0P_"), ElementsAre("0", "1", "0", "0"));
  EXPECT_THAT(outputs("$_SDFFE_PP0P_"), ElementsAre("0", "1", "1", "0"));
  EXPECT_THAT(outputs("$_SDFFCE_PP0P_"), ElementsAre("0", "1", "1", "1"));
}

TEST(FlipFlops, ThatCannotBeProtectedAreRefusedByName) {
  const auto error = [](const std::string& lines) {
    const std::string text = ".inputs c k a\n.outputs q\n" + lines;
    EXPECT_TRUE(ParseSpecification("f", text, {.cut_registers = true}).ok()) << lines;
    return ErrorOf(ParseSpecification("f", text));
  };
  EXPECT_THAT(error(".latch a q ah c 0\n"), HasSubstr("f:3: 'q' is a latch"));
  EXPECT_THAT(error(".latch a q re g 0\n.names c k g\n11 1\n"),
              HasSubstr("f:3: 'q' has a gated or derived clock"));
  EXPECT_THAT(error(".latch a p re c 0\n.latch p q re k 0\n"),
              HasSubstr("f:4: 'q' takes the rising edge of 'k', but 'p' takes the rising edge"));
  EXPECT_THAT(error(".latch a p re c 0\n.latch p q fe c 0\n"), HasSubstr("the falling edge"));
  EXPECT_THAT(error(".latch c q re c 0\n"), HasSubstr("the clock 'c' is also read as data"));
  EXPECT_THAT(error(".subckt $_DFF_PP0_ C=c R=g D=a Q=q\n.names a k g\n11 1\n"),
              HasSubstr("f:3: 'q' has an asynchronous reset that is no input port"));
}

TEST(FlipFlops, AreWrittenAsTheyWereRead) {
  ForAll(100, [] {
    const Specification first = Parse(DrawMachine()), again = Parse(WriteBlif(first));
    std::vector<InputWord> words(12);
    const int bits = first.function.port_count() - 1;
    for (InputWord& word : words) word = FormatWord(Draw(0, (1 << bits) - 1), bits);
    Require(Simulate(first.function, words) == Simulate(again.function, words), "the same outputs");
    Require(ResetsOf(first) == ResetsOf(again), "the same resets");
  });
}

TEST(Kiss, ReadsAMachineFromItsResetState) {
  const Specification read = Parse(Example("turnstile.kiss2"));
  EXPECT_THAT(read.function.OutputNames(), ElementsAre("release", "refund"));
  EXPECT_THAT(Simulate(read.function, {"10", "01", "10", "10", "01", "00"}),
              ElementsAre("00", "00", "00", "11", "10", "00"));
  const Specification open =
      Must(ParseSpecification("f.kiss2", ".i 1\n.o 1\n.r b\n0 a a 1\n- b a -\n"));
  EXPECT_THAT(Simulate(open.function, {"0", "0", "1", "0", "0"}),
              ElementsAre("0", "1", "0", "0", "1"));
}

TEST(Kiss, NamesTheLineOfAMistake) {
  const auto error = [](const std::string& lines) {
    return ErrorOf(ParseSpecification("f.kiss2", ".i 1\n.o 1\n" + lines));
  };
  EXPECT_THAT(error("- a b 1\n0 a a 1\n"),
              HasSubstr(":4: this transition contradicts that of line 3"));
  EXPECT_THAT(error("00 a b 1\n"), HasSubstr(":3: a transition must have 1 input value"));
  EXPECT_THAT(error(".r c\n0 a b 1\n"), HasSubstr(":3: the reset state 'c' is in no transition"));
  EXPECT_THAT(error(".p 2\n0 a b 1\n"), HasSubstr(":3: .p says 2, but there are only 1"));
}

}  // namespace
}  // namespace tscgrid
