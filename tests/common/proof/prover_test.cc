#include "common/proof/prover.h"

#include <string>
#include <vector>

#include "common/proof/lock.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::string Gate2(const std::string& nets, const std::string& rows) {
  return ".names " + nets + "\n" + rows;
}
std::string And(const std::string& nets) { return Gate2(nets, "11 1\n"); }
std::string Nand(const std::string& nets) { return Gate2(nets, "11 0\n"); }
std::string Or(const std::string& nets) { return Gate2(nets, "00 0\n"); }
std::string Xor(const std::string& nets) { return Gate2(nets, "01 1\n10 1\n"); }
std::string Wire(const std::string& nets) { return Gate2(nets, "1 1\n"); }
std::string Not(const std::string& nets) { return Gate2(nets, "0 1\n"); }

std::string AndSpecification() { return ".inputs a b\n.outputs y\n" + And("a b y"); }
std::string AndResult(const std::string& gates) {
  return ".inputs a b\n.outputs y z0 z1\n" + gates;
}

struct Judged {
  Verdict verdict;
  std::vector<std::string> problems;  // The kinds of problem that it has.
  std::vector<std::string> untested;
};

Judged Judge(const std::string& specification, const std::string& result, Rules rules = {}) {
  const Netlist netlist = Parse(result).function;
  Judged judged{Must(Prover(Parse(specification), rules).Prove(netlist))};
  const Verdict& verdict = judged.verdict;
  if (!verdict.wrong_outputs.empty()) judged.problems.emplace_back("function");
  if (verdict.false_alarms > 0) judged.problems.emplace_back("false alarm");
  if (!verdict.untested.empty()) judged.problems.emplace_back("not ST");
  if (verdict.silent_errors > 0) judged.problems.emplace_back("not FS");
  if (!verdict.lock_breaches.empty()) judged.problems.emplace_back("lock");
  for (const Fault& fault : verdict.untested) judged.untested.push_back(Describe(fault, netlist));
  EXPECT_EQ(verdict.tsc(), judged.problems.empty());
  return judged;
}

TEST(Prover, AcceptsAGateAndItsComplement) {
  const Judged judged =
      Judge(AndSpecification(), AndResult(And("a b y") + Wire("y z0") + Nand("a b z1")));
  EXPECT_THAT(judged.problems, IsEmpty());
  EXPECT_EQ(judged.verdict.gates, 2);
  EXPECT_EQ(judged.verdict.faults, 12);
  EXPECT_EQ(judged.verdict.depth, 1);
}

TEST(Prover, RejectsTheWrongPolarity) {
  const Judged judged =
      Judge(AndSpecification(), AndResult(Nand("a b y") + Wire("y z0") + And("a b z1")));
  EXPECT_THAT(judged.problems, ElementsAre("function"));
}

TEST(Prover, RejectsFaultSecureButNotSelfTesting) {
  const Judged judged = Judge(
      AndSpecification(), AndResult(And("a b y") + Wire("y z0") + Nand("a b z1") + Not("a spare")));
  EXPECT_THAT(judged.problems, ElementsAre("not ST"));
  EXPECT_EQ(judged.untested.size(), 4);
}

TEST(Prover, RejectsSelfTestingButNotFaultSecure) {
  // The rails see y only where c is 1, which is enough to test it but not to guard it.
  const Judged judged = Judge(".inputs a b c\n.outputs y\n" + And("a b y"),
                              ".inputs a b c\n.outputs y z0 z1\n" + And("a b y") + And("y c z0") +
                                  And("a b t") + Nand("t c z1"));
  EXPECT_THAT(judged.problems, ElementsAre("not FS"));
  // Stuck-at-0 shows on one word with c = 0 at each of three wires, and stuck-at-1 on 3 + 1 + 1.
  EXPECT_EQ(judged.verdict.silent_errors, 8);
  const SilentError error = judged.verdict.silent_error.value();
  EXPECT_EQ(error.fault, (Fault{.gate = 3, .stuck_at = false}));
  EXPECT_EQ(error.word, "110");
}

TEST(Prover, RejectsAFalseAlarm) {
  // The word 00 leaves y free, so the alarm on it is all that is wrong.
  const std::string specification = ".i 2\n.o 1\n00 -\n01 1\n10 1\n";
  const std::string result = AndResult(Xor("a b y") + Wire("y z0") + And("a b z1"));
  const Judged judged = Judge(specification, result);
  EXPECT_THAT(judged.problems, ElementsAre("false alarm"));
  EXPECT_EQ(judged.verdict.false_alarms, 1);
  EXPECT_EQ(judged.verdict.false_alarm, "00");
  EXPECT_THAT(Judge(specification, result, {.care_words = true}).problems, IsEmpty());
}

TEST(Prover, RejectsOneUntestableGateInput) {
  // Where t is 1, a is 1 too, so z1 never shows that its second input is stuck at 1.
  const Judged judged = Judge(
      AndSpecification(), AndResult(And("a b y") + Wire("y z0") + And("a b t") + Nand("t a z1")));
  EXPECT_THAT(judged.problems, ElementsAre("not ST"));
  EXPECT_THAT(judged.untested, ElementsAre("gate 't' input 1 ('a') stuck-at-1",
                                           "gate 'z1' input 2 ('a') stuck-at-1"));

  // Here t has no input in common with the spare one, which leaves exactly one fault.
  const Judged one = Judge(".i 3\n.o 1\n111 1\n110 -\n",
                           ".inputs a b c\n.outputs y z0 z1\n" + And("a b y") + Wire("y z0") +
                               And("a b t") + Nand("t c z1"),
                           {.care_words = true});
  EXPECT_THAT(one.problems, ElementsAre("not ST"));
  EXPECT_THAT(one.untested, ElementsAre("gate 'z1' input 2 ('c') stuck-at-1"));
}

// Duplication with the usual six-gate two-rail checker.
std::string Duplicated(const std::string& ports, const std::string& gates) {
  return ports + " z0 z1\n" + gates + And("p q t0") + And("np nq t1") + And("p nq t2") +
         And("np q t3") + Or("t0 t1 z0") + Or("t2 t3 z1");
}

TEST(Prover, RejectsDuplicationWhoseCheckerIsNotExercised) {
  const std::string ports = ".inputs a b c\n.outputs p q";
  // A half adder never gives 11, so the checker never sees one of its four codewords.
  const std::string half_adder = And("a b p") + Xor("a b q");
  const Judged judged =
      Judge(ports + "\n" + half_adder,
            Duplicated(ports, half_adder + Nand("a b np") + Gate2("a b nq", "00 1\n11 1\n")));
  EXPECT_THAT(judged.problems, ElementsAre("not ST"));
  EXPECT_THAT(judged.untested, testing::Contains("gate 't0' output stuck-at-0"));

  const std::string independent = And("a b p") + And("a c q");
  EXPECT_THAT(Judge(ports + "\n" + independent,
                    Duplicated(ports, independent + Nand("a b np") + Nand("a c nq")))
                  .problems,
              IsEmpty());
}

TEST(Prover, FreeWordsTestFaultsUnlessTheyAreLeftOut) {
  const std::string specification = ".i 2\n.o 1\n11 1\n01 -\n";
  const std::string result = AndResult(And("a b y") + Wire("y z0") + Nand("a b z1"));
  EXPECT_THAT(Judge(specification, result).problems, IsEmpty());
  EXPECT_THAT(Judge(specification, result, {.care_words = true}).problems, ElementsAre("not ST"));
}

TEST(Prover, AnInnerBufferIsAGateAndAPortsIsNot) {
  const Judged judged =
      Judge(AndSpecification(),
            AndResult(And("a b t") + Wire("t u") + Wire("u y") + Wire("t z0") + Nand("a b z1")));
  EXPECT_EQ(judged.verdict.gates, 3);
  EXPECT_THAT(judged.problems, ElementsAre("not ST", "not FS"));
}

TEST(Prover, FindsAFaultThatShowsOnOneWordOfSixteenInputs) {
  std::string inputs = ".inputs";
  std::string pins;
  for (int i = 0; i < 16; ++i) pins += " x" + std::to_string(i);
  inputs += pins + "\n";
  // The rails compare y with a twin on every word but 1111111111111111.
  const std::string y = Xor("x0 x1 y");
  const Judged judged =
      Judge(inputs + ".outputs y\n" + y, inputs + ".outputs y z0 z1\n" + y + Xor("x0 x1 twin") +
                                             Gate2(pins + " other", "1111111111111111 0\n") +
                                             And("y other z0") + Nand("twin other z1"));
  EXPECT_EQ(judged.verdict.silent_error.value().word, "1111111111111111");
  EXPECT_EQ(judged.verdict.silent_errors, 3);
  EXPECT_EQ(judged.verdict.wide_gates, 1);
}

TEST(Prover, RefusesPortsThatDoNotFit) {
  const Prover prover(Parse(AndSpecification()), {});
  EXPECT_THAT(ErrorOf(prover.Prove(Parse(AndSpecification()).function)),
              HasSubstr("followed by two rails"));
  const std::string swapped =
      ".inputs b a\n.outputs y z0 z1\n" + And("a b y") + Wire("y z0") + Nand("a b z1");
  EXPECT_THAT(ErrorOf(prover.Prove(Parse(swapped).function)),
              HasSubstr("'a' is input 2 here but input 1"));
}

TEST(Prover, RefusesMadeUpNamesInAnotherOrderButTakesOtherNames) {
  const Prover prover(Parse(".i 2\n.o 1\n11 1\n"), {});
  const auto result = [](const std::string& pins) {
    return Parse(".inputs " + pins + "\n.outputs y z0 z1\n" + And(pins + " y") + Wire("y z0") +
                 Nand(pins + " z1"))
        .function;
  };
  EXPECT_THAT(ErrorOf(prover.Prove(result("x1 x0"))), HasSubstr("same order"));
  EXPECT_TRUE(Must(prover.Prove(result("x1 x2"))).tsc());
  EXPECT_THAT(
      ErrorOf(Prover(Parse(".i 2\n.o 1\n-- -\n"), {.care_words = true}).Prove(result("a b"))),
      HasSubstr("leaves no input word"));
}

TEST(Lock, ComparesGatesByFunctionAndWiring) {
  const auto breaches = [](const std::string& given, const std::string& result) {
    const std::string ports = ".inputs a b c\n.outputs p q\n";
    return FindLockBreaches(Parse(ports + given).function, Parse(ports + result).function);
  };
  const std::string given = Gate2("a b t", "10 1\n") + Or("t c p") + Xor("t c q");
  EXPECT_THAT(breaches(given, Gate2("b a u", "01 1\n") + Xor("c u v") + Wire("v q") +
                                  Gate2("u c p", "1- 1\n-1 1\n")),
              IsEmpty());
  EXPECT_THAT(breaches(given, Gate2("a b t", "10 0\n") + Gate2("t c p", "10 0\n") +
                                  Gate2("t c q", "00 1\n11 1\n")),
              ElementsAre(HasSubstr("output 'p'"), HasSubstr("output 'q'")));
  EXPECT_THAT(breaches(given, Gate2("a b t", "10 1\n") + Gate2("a b u", "10 1\n") + Or("t c p") +
                                  Xor("u c q")),
              ElementsAre("gate 't' was dropped, merged or split"));
}

}  // namespace
}  // namespace tscgrid
