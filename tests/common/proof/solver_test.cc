// The SAT prover, against the enumerating one and past its reach.
#include <map>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/substitute.h"
#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/proof/faulty_netlist.h"
#include "common/proof/prover.h"
#include "common/proof/sat/decomposition.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/seed/factoring.h"
#include "common/search/seed/seed_choice.h"
#include "tests/support/certificates.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/netlists.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

std::set<std::string> Described(const std::vector<Fault>& faults, const Netlist& netlist) {
  std::set<std::string> described;
  for (const Fault& fault : faults) described.insert(Describe(fault, netlist));
  return described;
}

// The word and the fault that a verdict gives must show what it says.
void RequireTrueExample(const Specification& specification, const Rules& rules,
                        const Netlist& netlist, const SilentError& error) {
  const std::vector<TruthTable> good = EvaluateNets(netlist);
  FaultyNetlist faulty(netlist, good);
  faulty.ChooseGate(error.fault.gate);
  faulty.Inject(error.fault);
  const Prover prover(specification, rules);
  const Net output = netlist.outputs[error.output];
  const TruthTable silent = (faulty.Value(output) ^ good[output]) & ~faulty.Alarm() &
                            prover.applied() & prover.behaviour().outputs[error.output].care;
  Require(silent.Get(std::stoi(std::string(error.word.rbegin(), error.word.rend()), nullptr, 2)),
          "the silent error is real");
}

Verdict RequireOneVerdict(const Specification& specification, const Rules& rules,
                          const Netlist& netlist) {
  Verdict tried = Must(Prover(specification, rules).Prove(netlist));
  // Its steps go to CaDiCaL, or are enumerated.
  const ProofOptions options{.always_solve = true, .most_enumerated = Draw(0, 2) == 0 ? 16 : 0};
  const Verdict solved =
      Must(Prover(specification, rules, options).Prove(netlist, {.certify = true}));
  Require(solved.by_solver && !tried.by_solver, "each has its own method");
  Require(solved.unknown.empty(), "a small circuit is settled");
  Require(solved.wrong_outputs.size() == tried.wrong_outputs.size(), "the same outputs are wrong");
  Require((solved.false_alarms > 0) == (tried.false_alarms > 0), "they agree on false alarms");
  Require(Described(solved.untested, netlist) == Described(tried.untested, netlist),
          "the same faults are untested");
  Require((solved.silent_errors > 0) == (tried.silent_errors > 0), "they agree on fault security");
  Require(solved.tsc() == tried.tsc() && solved.faults == tried.faults, "they agree in all");
  if (solved.silent_error) RequireTrueExample(specification, rules, netlist, *solved.silent_error);
  Require(solved.certificate.empty() != solved.tsc(), "only what is TSC has a certificate");
  if (solved.tsc()) {
    const std::string answer =
        CheckCertificate(WriteBlif(specification), WriteBlif(netlist), solved.certificate, rules);
    Require(
        answer.starts_with(absl::StrCat("TSC: ", tried.gates, " gates, ", tried.faults, " faults")),
        answer);
  }
  return tried;
}

TEST(Solver, AgreesWithEnumerationOnAnyCircuit) {
  ForAll(400, [] {
    const Circuit circuit = DrawCircuit(Draw(1, 7), 25);
    Specification specification = DrawSpecificationOf(circuit);
    Rules rules = DrawRules(specification);
    rules.locked = Draw(0, 3) == 0;
    Netlist netlist = ToNetlist(circuit, specification);
    for (const char* rail : {"z0", "z1"})
      netlist.outputs.push_back(netlist.Add({rail, {Draw(0, netlist.net_count() - 1)}, {{"1"}}}));
    RequireOneVerdict(specification, rules, netlist);
  });
}

// Random circuits are hardly ever close to TSC, which is where a mistake would hide.
TEST(Solver, AgreesWithEnumerationOnSearchedCircuitsAndOnBrokenOnes) {
  std::map<std::string, int> seen;
  ForAll(300, [&] {
    Specification specification = DrawSpecificationOf(DrawCircuit(Draw(3, 7), 30));
    Rules rules = DrawRules(specification);
    rules.locked = Draw(0, 5) == 0;
    const std::optional<Netlist> found = DrawTscCircuit(specification, rules);
    if (!found) return;
    Require(RequireOneVerdict(specification, rules, *found).tsc(), "a record is TSC");
    seen["care words"] += rules.care_words ? 1 : 0;
    seen["kept function"] += specification.occurring && !rules.free_elsewhere ? 1 : 0;
    seen["free elsewhere"] += rules.free_elsewhere ? 1 : 0;
    seen["depth"] += rules.max_depth ? 1 : 0;
    seen["locked"] += rules.locked ? 1 : 0;
    for (int attempt = 0; attempt < 8; ++attempt) {
      Netlist broken = *found;
      Damage(broken);
      const Verdict verdict = RequireOneVerdict(specification, rules, broken);
      seen["only insecure"] += verdict.silent_errors > 0 && verdict.false_alarms == 0 ? 1 : 0;
    }
  });
  EXPECT_EQ(seen.size(), 6);
  for (const auto& [kind, count] : seen) EXPECT_GE(count, 3) << kind;
}

TEST(Solver, AgreesWithEnumerationOnDuplicatesAndOnBrokenOnes) {
  int sound = 0;
  ForAll(200, [&] {
    Circuit circuit = DrawCircuit(Draw(4, 9), 12);
    circuit.outputs.clear();
    for (int s = circuit.first_gate(); s < circuit.signal_count(); ++s)
      circuit.outputs.emplace_back(s);
    Specification specification{.function = ToNetlist(circuit, PortsOf(circuit))};
    const Rules rules = DrawRules(specification);
    Netlist both = DuplicateUnderTree(specification.function);
    sound += RequireOneVerdict(specification, rules, both).tsc() ? 1 : 0;
    for (int attempt = 0; attempt < 3; ++attempt) {
      Damage(both);
      RequireOneVerdict(specification, rules, both);
    }
  });
  EXPECT_GT(sound, 20);
}

Verdict ProveWithin(int conflicts, const Specification& specification, const Netlist& netlist,
                    int threads = 1) {
  return Must(Prover(specification, {}, {.conflicts = conflicts})
                  .Prove(netlist, {.threads = threads, .certify = true}));
}

// One parity over 64 bits is far beyond this budget, unless it is taken apart.
TEST(Solver, FindsTheStructureInAnyOrderAndOnAnyNumberOfThreads) {
  const auto problem = MakeProblem(WideAdder(64));
  const auto island = problem->strategy().NewIsland(1);
  Search(*island, 100'000);
  const Specification& adder = problem->specification();
  Random random(1);
  for (const Netlist& netlist :
       {Must(ProveRecord(*problem, island->Best())).netlist, DuplicateUnderTree(adder.function)}) {
    const Verdict in_order = ProveWithin(300, adder, netlist);
    ASSERT_TRUE(in_order.tsc());
    EXPECT_THAT(in_order.certificate, testing::Not(HasSubstr(" whole\n")));
    EXPECT_EQ(ProveWithin(300, adder, netlist, 3).certificate, in_order.certificate);
    for (int attempt = 0; attempt < 3; ++attempt) {
      const Netlist shuffled = Shuffled(netlist, random);
      const Verdict verdict = ProveWithin(300, adder, shuffled);
      ASSERT_TRUE(verdict.tsc());
      EXPECT_TRUE(Confirms(adder, shuffled, verdict.certificate));
    }
  }
}

// Windows would cut the two copies in different places, and leave sums in which nothing cancels.
TEST(Solver, LeavesEqualNetsForTheSweep) {
  const Specification adder = Parse(WideAdder(24));
  const int outputs = adder.function.output_count();
  const sat::Effort effort{.conflicts = 300, .most_enumerated = 16};
  Netlist both = DuplicateUnderTree(adder.function);
  const sat::Decomposition tree =
      Decompose(sat::Topology(both, outputs), sat::Reach::kInputs, effort, 1);
  EXPECT_EQ(tree.remainders.size(), outputs);
  EXPECT_THAT(tree.windows, testing::IsEmpty());

  // The same copies under two chains of XORs, in opposite orders.
  both.nodes.resize(2 * adder.function.nodes.size());
  std::vector<Net> terms = adder.function.outputs;
  for (const int rail : {outputs, outputs + 1}) {
    both.outputs[rail] = terms[0];
    for (int j = 1; j < outputs; ++j) {
      both.outputs[rail] = both.Add(
          {absl::StrCat("parity", rail, "_", j), {both.outputs[rail], terms[j]}, {{"01", "10"}}});
    }
    std::ranges::reverse(terms);
    for (Net& term : terms) term += static_cast<Net>(adder.function.nodes.size());
  }
  const sat::Topology topology(both, outputs);
  const sat::Decomposition chains = Decompose(topology, sat::Reach::kEqualNets, effort, 1);
  const sat::NetSet& left = chains.remainders.at(0).nets;
  EXPECT_EQ(left.size(), 2 * outputs);
  EXPECT_THAT(left, testing::IsSupersetOf(topology.outputs()));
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

std::string ProductInputs() {
  std::string inputs = ".inputs";
  for (int i = 0; i < 9; ++i) absl::StrAppend(&inputs, " a", i, " b", i);
  return inputs;
}

// It is right, but by rows of the other factor.
TEST(Solver, OutOfBudgetItSaysUnknownAndNeitherYesNorNo) {
  const auto product = [](const char* first, const char* second) {
    return Parse(ProductInputs() + "\n.outputs y\n" + ProductBit(first, second, "y", false));
  };
  const Prover prover(product("a", "b"), {}, {.most_enumerated = 0, .conflicts = 10});
  EXPECT_EQ(prover.ComputesFunction(product("b", "a").function), Truth::kUnknown);
  EXPECT_EQ(prover.ComputesFunction(product("a", "b").function), Truth::kYes);
  EXPECT_EQ(prover.ComputesFunction(product("a", "a").function), Truth::kNo);

  const Netlist result = Parse(ProductInputs() + "\n.outputs y z t\n.names y z\n1 1\n" +
                               ProductBit("b", "a", "y", false) + ProductBit("a", "b", "t", true))
                             .function;
  const Verdict verdict = Must(prover.Prove(result, {.certify = true}));
  EXPECT_THAT(
      verdict.unknown.Describe(result),
      testing::IsSupersetOf({"whether output 'y' is right", "whether there is a false alarm"}));
  EXPECT_FALSE(verdict.tsc());
  EXPECT_FALSE(verdict.refuted());
  EXPECT_EQ(verdict.certificate, "");
}

// The coordinator blames a worker for kInvalidArgument alone.
TEST(Solver, AnUnsettledPlainCircuitIsNobodysFault) {
  const auto plain = [](const char* first, const char* second) {
    const Netlist netlist =
        Parse(ProductInputs() + "\n.outputs y\n" + ProductBit(first, second, "y", false)).function;
    return EncodePlain(FactorNetlist(netlist, 10'000).value());
  };
  const Prover prover(Parse(ProductInputs() + "\n.outputs y\n" + ProductBit("a", "b", "y", false)),
                      {}, {.conflicts = 10});
  EXPECT_TRUE(absl::IsResourceExhausted(CheckedPlain(prover, plain("b", "a")).status()));
  EXPECT_TRUE(absl::IsInvalidArgument(CheckedPlain(prover, plain("a", "a")).status()));
}

TEST(Solver, AStoppedProofListsWhatIsOpenAndMakesNoRecord) {
  std::stop_source stop;
  stop.request_stop();
  for (const std::string& text : {Example("full_adder.blif"), WideAdder(12)}) {
    const auto problem = MakeProblem(text);
    const Genotype genotype = FirstRecords(*problem, 1)[0].genotype;
    const Netlist netlist = Must(ProveRecord(*problem, genotype)).netlist;
    const Verdict verdict = Must(problem->prover().Prove(netlist, {.stop = stop.get_token()}));
    EXPECT_FALSE(verdict.tsc() || verdict.refuted());
    EXPECT_EQ(verdict.unknown.faults.size(), verdict.faults);
    EXPECT_FALSE(verdict.unknown.gates.empty());
    EXPECT_TRUE(
        absl::IsCancelled(ProveRecord(*problem, genotype, {.stop = stop.get_token()}).status()));
  }
}

// Whenever the stop comes, a circuit with one rare flaw must not get through.
TEST(Solver, AStopAtAnyMomentNeverTurnsIntoAVerdict) {
  const std::string gate = ".names x0 x1 y\n11 1\n";
  const Prover prover(Parse(RarePorts("y") + gate), {});
  const Netlist flawed = Parse(RarePorts("y z t") + RareChain("r", false) +
                               ".names x0 x1 t\n11 0\n" + gate + ".names y r39 z\n00 0\n")
                             .function;
  const auto problem = MakeProblem(WideAdder(12));
  const Netlist sound = Must(ProveRecord(*problem, FirstRecords(*problem, 1)[0].genotype)).netlist;
  for (int microseconds = 0; microseconds < 6000; microseconds += 100) {
    const auto stopped = [&](const Prover& judge, const Netlist& netlist) {
      std::stop_source stop;
      const std::jthread timer([&] {
        std::this_thread::sleep_for(std::chrono::microseconds(microseconds));
        stop.request_stop();
      });
      return Must(judge.Prove(netlist, {.stop = stop.get_token(), .threads = 2}));
    };
    EXPECT_FALSE(stopped(prover, flawed).tsc());
    EXPECT_FALSE(stopped(problem->prover(), sound).refuted());
  }
}

}  // namespace
}  // namespace tscgrid
