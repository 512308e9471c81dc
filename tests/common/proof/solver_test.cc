// The SAT prover, against the enumerating one and past its reach.
#include "absl/strings/str_cat.h"
#include "absl/strings/substitute.h"
#include "common/circuit/conversion.h"
#include "common/proof/prover.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

std::set<std::string> Described(const std::vector<Fault>& faults, const Netlist& netlist) {
  std::set<std::string> described;
  for (const Fault& fault : faults) described.insert(Describe(fault, netlist));
  return described;
}

Verdict RequireOneVerdict(const Specification& specification, const Rules& rules,
                          const Netlist& netlist) {
  Verdict tried = Must(Prover(specification, rules).Prove(netlist));
  const Verdict solved = Must(Prover(specification, rules, {.always_solve = true}).Prove(netlist));
  Require(solved.by_solver && !tried.by_solver, "each has its own method");
  Require(solved.unknown.empty(), "a small circuit is settled");
  Require(solved.wrong_outputs.size() == tried.wrong_outputs.size(), "the same outputs are wrong");
  Require((solved.false_alarms > 0) == (tried.false_alarms > 0), "they agree on false alarms");
  Require(Described(solved.untested, netlist) == Described(tried.untested, netlist),
          "the same faults are untested");
  Require((solved.silent_errors > 0) == (tried.silent_errors > 0), "they agree on fault security");
  Require(solved.tsc() == tried.tsc() && solved.faults == tried.faults, "they agree in all");
  return tried;
}

void Damage(Netlist& netlist) {
  if (netlist.nodes.empty()) return;
  const int index = Draw(0, static_cast<int>(netlist.nodes.size()) - 1);
  Node& node = netlist.nodes[index];
  const int kind = Draw(0, 2);
  if (kind == 0 || node.fanins.empty() || node.cover.cubes.empty()) {
    node.cover.value = !node.cover.value;
    return;
  }
  const int pin = Draw(0, static_cast<int>(node.fanins.size()) - 1);
  if (kind == 1) node.fanins[pin] = Draw(0, netlist.input_count() + index - 1);
  if (kind == 2) node.cover.cubes[0][pin] = "01-"[Draw(0, 2)];
}

TEST(Solver, AgreesWithEnumerationOnAnyCircuit) {
  ForAll(400, [] {
    const Circuit circuit = DrawCircuit(Draw(1, 7), 25);
    const Specification specification = DrawSpecificationOf(circuit);
    Netlist netlist = ToNetlist(circuit, specification);
    for (int rail = 0; rail < 2; ++rail)
      netlist.outputs.push_back(Draw(0, netlist.net_count() - 1));
    RequireOneVerdict(specification, {.care_words = Draw(0, 1) == 1}, netlist);
  });
}

// Random circuits are hardly ever close to TSC, which is where a mistake would hide.
TEST(Solver, AgreesWithEnumerationOnSearchedCircuitsAndOnBrokenOnes) {
  int sound = 0;
  int only_insecure = 0;
  ForAll(150, [&] {
    Specification specification = DrawSpecificationOf(DrawCircuit(Draw(3, 7), 30));
    const Rules rules{.care_words = Draw(0, 3) == 0};
    const auto problem = SetUpProblem(specification, {.rules = rules});
    if (!problem.ok()) return;
    const auto island = (*problem)->strategy().NewIsland(1);
    Search(*island, Draw(1, 3000));
    if (!island->best_cost()) return;
    const Netlist found = Must(ProveRecord(**problem, island->Best())).netlist;
    sound += RequireOneVerdict(specification, rules, found).tsc() ? 1 : 0;
    for (int attempt = 0; attempt < 10; ++attempt) {
      Netlist broken = found;
      Damage(broken);
      const Verdict verdict = RequireOneVerdict(specification, rules, broken);
      only_insecure += verdict.silent_errors > 0 && verdict.false_alarms == 0 ? 1 : 0;
    }
  });
  EXPECT_GT(sound, 100);
  EXPECT_GT(only_insecure, 10);
}

// The AND of 40 inputs, every third of them inverted, as a chain that ends in `name`39.
std::string RareChain(const std::string& name, bool inverted) {
  std::string text;
  for (int i = 1; i < 40; ++i) {
    absl::SubstituteAndAppend(&text, ".names $0 x$1 $2$1\n1$3 $4\n",
                              i == 1 ? "x0" : absl::StrCat(name, i - 1), i, name,
                              i % 3 == 0 ? 0 : 1, inverted && i == 39 ? 0 : 1);
  }
  return text;
}

std::string RarePorts(const std::string& outputs) {
  std::string text = ".inputs";
  for (int i = 0; i < 40; ++i) absl::StrAppend(&text, " x", i);
  return absl::StrCat(text, "\n.outputs ", outputs, "\n");
}

std::string RareWord() {
  std::string word = "1";
  for (int i = 1; i < 40; ++i) word += i % 3 == 0 ? '0' : '1';
  return word;
}

Verdict JudgeRare(const std::string& function, const std::string& outputs,
                  const std::string& gates) {
  return Must(Prover(Parse(function), {}).Prove(Parse(RarePorts(outputs) + gates).function));
}

TEST(Solver, FindsTheOneTestAmongTwoToTheFortyWords) {
  const std::string function = RarePorts("f39") + RareChain("f", false);
  const Verdict verdict = JudgeRare(
      function, "f39 z n39", RareChain("f", false) + RareChain("n", true) + ".names f39 z\n1 1\n");
  EXPECT_TRUE(verdict.tsc());
  EXPECT_TRUE(verdict.witnesses.contains(RareWord()));
}

TEST(Solver, FindsEachKindOfFlawOnOneWordAmongTwoToTheForty) {
  const std::string gate = ".names x0 x1 y\n11 1\n";
  const std::string function = RarePorts("y") + gate;
  const std::string rare = RareChain("r", false);
  const std::string twin = ".names x0 x1 t\n11 0\n";

  const Verdict wrong =
      JudgeRare(function, "y z t", rare + twin + ".names x0 x1 z\n11 1\n.names z r39 y\n10 1\n");
  ASSERT_EQ(wrong.wrong_outputs.size(), 1);
  EXPECT_EQ(wrong.wrong_outputs[0].word, RareWord());

  const Verdict alarmed =
      JudgeRare(function, "y z t", rare + twin + gate + ".names y r39 z\n10 1\n");
  EXPECT_EQ(alarmed.false_alarm, RareWord());

  // On that word the rail is 1 whatever y is, and so hides it.
  const Verdict silent =
      JudgeRare(function, "y z t", rare + twin + gate + ".names y r39 z\n00 0\n");
  EXPECT_EQ(silent.false_alarms, 0);
  EXPECT_TRUE(silent.wrong_outputs.empty());
  EXPECT_EQ(silent.silent_error.value().word, RareWord());
}

// Bit 8 of a product of two 9-bit numbers, by rows of `first`.
std::string ProductBit(const std::string& first, const std::string& second, const std::string& name,
                       bool inverted) {
  constexpr int kBits = 9;
  std::string text;
  std::vector<std::string> sum(kBits, name + "zero");
  absl::StrAppend(&text, ".names ", sum[0], "\n");
  for (int row = 0; row < kBits; ++row) {
    std::string carry = name + "zero";
    for (int bit = row; bit < kBits; ++bit) {
      const std::string cell = absl::StrCat(name, row, "_", bit);
      absl::SubstituteAndAppend(&text, ".names $0$1 $2$3 p$4\n11 1\n", first, row, second,
                                bit - row, cell);
      absl::SubstituteAndAppend(&text, ".names p$0 $1 $2 s$0\n100 1\n010 1\n001 1\n111 1\n", cell,
                                sum[bit], carry);
      if (bit + 1 < kBits)
        absl::SubstituteAndAppend(&text, ".names p$0 $1 $2 c$0\n11- 1\n1-1 1\n-11 1\n", cell,
                                  sum[bit], carry);
      sum[bit] = "s" + cell;
      carry = "c" + cell;
    }
  }
  return absl::StrCat(text, ".names ", sum.back(), " ", name, inverted ? "\n0 1\n" : "\n1 1\n");
}

TEST(Solver, OutOfBudgetItSaysUnknownAndNeverTsc) {
  std::string inputs = ".inputs";
  for (int i = 0; i < 9; ++i) absl::StrAppend(&inputs, " a", i, " b", i);
  const Prover prover(Parse(inputs + "\n.outputs y\n" + ProductBit("a", "b", "y", false)), {},
                      {.conflicts = 10});
  const Verdict verdict =
      Must(prover.Prove(Parse(inputs + "\n.outputs y z t\n.names y z\n1 1\n" +
                              ProductBit("b", "a", "y", false) + ProductBit("a", "b", "t", true))
                            .function));
  EXPECT_THAT(verdict.unknown, testing::Contains("whether output 'y' is right"));
  EXPECT_FALSE(verdict.tsc());
}

}  // namespace
}  // namespace tscgrid
