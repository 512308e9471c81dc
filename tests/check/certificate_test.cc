// A certificate is untrusted. Whatever is done to it or to the netlists, nothing false may pass.
#include <filesystem>
#include <map>
#include <set>
#include <sstream>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/substitute.h"
#include "check/clauses.h"
#include "common/base/files.h"
#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/proof/faulty_netlist.h"
#include "common/proof/sat/decomposition.h"
#include "tests/support/certificates.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/netlists.h"
#include "tests/support/property.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

using CertificateLines = std::vector<std::string>;

struct Certified {
  Specification specification;
  Rules rules;
  Netlist netlist;
  std::string certificate;

  bool IsTsc() const {
    const auto verdict = Prover(specification, rules).Prove(netlist);
    return verdict.ok() && verdict->tsc();
  }
  bool IsConfirmed() const { return Confirms(specification, netlist, certificate, rules); }
};

// Searched, or a duplicate. With `clausal`, all of its proofs are by clauses.
std::optional<Certified> DrawCertified(bool clausal) {
  Certified c{DrawSpecificationOf(DrawCircuit(Draw(3, 7), 25))};
  c.rules = DrawRules(c.specification);
  c.rules.max_depth.reset();
  std::optional<Netlist> found = DrawTscCircuit(c.specification, c.rules);
  if (Draw(0, 3) == 0) {
    c = {Parse(WideAdder(Draw(1, 3)))};
    found = DuplicateUnderTree(c.specification.function);
  }
  if (!found) return std::nullopt;
  c.netlist = *found;
  c.certificate = Must(Prover(c.specification, c.rules, {.most_enumerated = clausal ? 0 : 16})
                           .Prove(c.netlist, {.certify = true}))
                      .certificate;
  Require(c.IsConfirmed(), "the true one is confirmed");
  return c;
}

void DamageText(std::string& text) {
  CertificateLines lines = absl::StrSplit(text, '\n');
  const auto any_line = [&] { return Draw(0, static_cast<int>(lines.size()) - 1); };
  const int place = any_line();
  CertificateLines words = absl::StrSplit(lines[place], ' ');
  const CertificateLines others = absl::StrSplit(lines[any_line()], ' ');
  const int word = Draw(0, static_cast<int>(words.size()) - 1);
  switch (Draw(0, 5)) {
    case 0:
      lines.erase(lines.begin() + place,
                  lines.begin() + std::min<int>(place + Draw(1, 4), lines.size()));
      text = absl::StrJoin(lines, "\n");
      return;
    case 1:
      words = others;
      break;
    case 2:
      words.erase(words.begin() + word);
      break;
    case 3:
      words[word] = absl::StrCat(Draw(-9, 30));
      break;
    case 4:
      words[word] = others.back();
      break;
    default:
      words.push_back(others.back());
  }
  lines[place] = absl::StrJoin(words, " ");
  text = absl::StrJoin(lines, "\n");
}

TEST(Certificate, NoChangeToTheCircuitTheSpecificationOrItselfConfirmsAFalsehood) {
  std::map<bool, int> confirmed;
  ForAll(150, [&] {
    const std::optional<Certified> original = DrawCertified(Draw(0, 1) == 0);
    for (int attempt = 0; original && attempt < 40; ++attempt) {
      Certified c = *original;
      const int kind = Draw(0, 4);
      if (kind == 0 || kind == 1) Damage(c.netlist);
      if (kind == 2) Damage(c.specification.function);
      // The same damage to both keeps the function right, and so reaches the later steps.
      if (kind == 1) {
        c.specification.function = c.netlist;
        c.specification.function.outputs.resize(c.netlist.outputs.size() - 2);
      }
      if (kind == 3) c.specification.dont_care.reset();
      if (kind == 4 && c.specification.occurring) c.specification.occurring->cubes.pop_back();
      for (int count = Draw(0, 2); count > 0; --count) DamageText(c.certificate);
      ++confirmed[c.IsConfirmed()];
      Require(!c.IsConfirmed() || c.IsTsc(), "what is confirmed is TSC");
    }
  });
  EXPECT_GT(confirmed[true], 200);
  EXPECT_GT(confirmed[false], 2000);
}

// A forger's best try. The netlist is its own specification, each proof is by enumeration, which
// fits any formula, and each fault gets a real test if it has one. `steps` are the splits and
// windows.
std::string Forge(const Netlist& netlist, const std::string& steps, int checks,
                  const std::string& security) {
  std::string text = "tscgrid certificate 1\nrules\n";
  for (const char* kind : {"spec ", "net "}) {
    for (const Node& node : netlist.nodes) absl::StrAppend(&text, kind, node.name, "\n");
  }
  for (int j = 2; j < netlist.output_count(); ++j) text += "output\nproof enumeration\n";
  text += steps;
  for (int check = 0; check < checks; ++check) text += "remainder\nproof enumeration\n";
  text += security;
  for (Word word = 0; word < Word{1} << netlist.input_count(); ++word)
    text += "word " + FormatWord(word, netlist.input_count()) + "\n";
  const std::vector<TruthTable> good = EvaluateNets(netlist);
  const std::vector<bool> is_gate = GateNets(netlist);
  FaultyNetlist faulty(netlist, good);
  for (Net gate = 0; gate < netlist.net_count(); ++gate) {
    if (!is_gate[gate]) continue;
    faulty.ChooseGate(gate);
    text += "tests " + netlist.NameOf(gate);
    for (const Fault& fault : FaultsOf(netlist, gate)) {
      faulty.Inject(fault);
      absl::StrAppend(&text, " ", faulty.Alarm().First().value_or(0));
    }
    text += "\n";
  }
  return text;
}

// A step of any kind for the gate, through any nodes.
std::string DrawSecurityStep(const Netlist& netlist, Net gate) {
  const bool each = Draw(0, 1) == 0;
  const bool whole = Draw(0, 2) == 0;
  const int share = Draw(0, 4);
  std::string nodes = "nodes";
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    if (net == gate ? each : Draw(1, 4) <= share) nodes += " " + netlist.NameOf(net);
  }
  return absl::StrCat("secure ", each ? "each " : "any ", whole ? "whole" : "local", "\ngates ",
                      netlist.NameOf(gate), "\n", each && whole ? "" : nodes + "\n",
                      "proof enumeration\n");
}

// A TSC circuit with one more net made an output is often flawed only in that net's security.
TEST(Certificate, NoStepCoversAnInsecureGate) {
  int insecure = 0;
  int forged_but_true = 0;
  ForAll(250, [&] {
    const Circuit drawn = DrawCircuit(Draw(3, 5), 12);
    Specification own{.function = ToNetlist(drawn, PortsOf(drawn))};
    std::optional<Netlist> found = Draw(0, 2) == 0
                                       ? DuplicateUnderTree(Parse(WideAdder(2)).function)
                                       : DrawTscCircuit(own, {});
    if (!found) return;
    Netlist& netlist = *found;
    const Net shown = netlist.Add({"shown", {Draw(0, netlist.net_count() - 1)}, {{"1"}}});
    netlist.outputs.insert(netlist.outputs.end() - 2, shown);
    own.function = netlist;
    own.function.outputs.resize(netlist.outputs.size() - 2);
    const Verdict verdict = Must(Prover(own, {}).Prove(netlist));
    insecure += verdict.silent_errors > 0 ? 1 : 0;

    const sat::Decomposition parts =
        sat::Decompose(sat::Topology(netlist, own.function.output_count()), sat::Reach::kInputs,
                       {1000, 16, true}, 1);
    const std::vector<bool> is_gate = GateNets(netlist);
    const std::vector<bool> drives = NetsDriving(netlist, own.function.output_count());
    const Net target =
        verdict.silent_error ? verdict.silent_error->fault.gate : netlist.NodeOf(shown).fanins[0];
    if (!is_gate[target]) return;
    std::string rest = "secure each whole\ngates";
    for (Net net = 0; net < netlist.net_count(); ++net) {
      if (is_gate[net] && drives[net] && net != target) rest += " " + netlist.NameOf(net);
    }
    rest += "\nproof enumeration\n";
    for (int attempt = 0; attempt < 30; ++attempt) {
      const std::string step = DrawSecurityStep(netlist, target);
      const std::string forged =
          Forge(netlist, parts.certificate, static_cast<int>(parts.remainders.size()), step + rest);
      const std::string answer = CheckCertificate(WriteBlif(own), WriteBlif(netlist), forged);
      forged_but_true += answer.starts_with("TSC") ? 1 : 0;
      if (verdict.tsc()) continue;
      // It must fail at that very step, and not at another insecure gate's.
      const auto before = forged.substr(0, forged.find(step) + step.size());
      Require(
          answer.starts_with(absl::StrCat("certificate:", std::ranges::count(before, '\n'), ":")),
          answer);
    }
  });
  EXPECT_GT(insecure, 15);
  EXPECT_GT(forged_but_true, 300);
}

// Any circuit at all, against a certificate that has nothing to hide behind.
TEST(Certificate, ThePlainestOneHoldsExactlyIfTheCircuitIsTsc) {
  std::map<bool, int> seen;
  ForAll(300, [&] {
    const Circuit drawn = DrawCircuit(Draw(2, 5), 10);
    Specification own{.function = ToNetlist(drawn, PortsOf(drawn))};
    Netlist netlist = DrawTscCircuit(own, {}).value();
    if (Draw(0, 3) > 0) Damage(netlist);
    own.function = netlist;
    own.function.outputs.resize(netlist.outputs.size() - 2);
    std::string gates;
    const std::vector<bool> drives = NetsDriving(netlist, own.function.output_count());
    for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
      if (drives[net] && GateNets(netlist)[net]) gates += " " + netlist.NameOf(net);
    }
    const bool tsc = Must(Prover(own, {}).Prove(netlist)).tsc();
    ++seen[tsc];
    Require(Confirms(own, netlist,
                     Forge(netlist, "", 1,
                           "secure each whole\ngates" + gates + "\nproof enumeration\n")) == tsc,
            "it agrees with enumeration");
  });
  EXPECT_GT(seen[true], 50);
  EXPECT_GT(seen[false], 50);
}

TEST(Certificate, CannotWeakenTheRulesOrLeaveAnythingOut) {
  Specification table = Parse(".i 3\n.o 1\n110 1\n011 1\n111 -\n000 -\n");
  const auto problem = Must(SetUpProblem(table, {.rules = {.care_words = true}}));
  const Netlist netlist =
      Must(ProveRecord(*problem, FirstRecords(*problem, 1)[0].genotype)).netlist;
  const std::string certificate =
      Must(problem->prover().Prove(netlist, {.certify = true})).certificate;
  const auto check = [&](const std::string& text, const std::string& more = "",
                         Rules rules = {.care_words = true}) {
    return CheckCertificate(WriteBlif(table),
                            absl::StrReplaceAll(WriteBlif(netlist), {{".end", more + ".end"}}),
                            text, rules);
  };
  EXPECT_THAT(check(certificate), testing::EndsWith("under --care-words"));
  EXPECT_THAT(check(certificate, "", {}),
              HasSubstr("certificate:2: it holds only under --care-words"));
  EXPECT_THAT(check(certificate, ".names x0 dead\n0 1\n"), HasSubstr("'dead' has not been placed"));
  EXPECT_THAT(check(certificate, "# \r.names x0 dead\r0 1\n"), HasSubstr("with LF or CRLF"));
  EXPECT_THAT(check(std::string("\xff\xfet\0s\0", 6)),
              HasSubstr("certificate:1: save this file as UTF-8"));
  EXPECT_THAT(check(certificate, ".subckt m a=x0\n"), HasSubstr("the only .subckt is a flip-flop"));
  EXPECT_THAT(check(absl::StrReplaceAll(certificate, {{"\nword ", "\nword 111 # "}})),
              HasSubstr("this word is not applied"));
  const size_t first = certificate.find("secure");
  EXPECT_THAT(
      check(certificate.substr(0, first) + certificate.substr(certificate.find("word ", first))),
      HasSubstr("no step shows that gate"));
  EXPECT_THAT(check("\xef\xbb\xbf" + absl::StrReplaceAll(certificate, {{"\n", " \r\n"}})),
              testing::StartsWith("TSC"));
  for (size_t end = certificate.find('\n'); end + 1 < certificate.size();
       end = certificate.find('\n', end + 1))
    EXPECT_THAT(check(certificate.substr(0, end)), testing::StartsWith("certificate:"));
}

TEST(Certificate, NoOutputIsFreeAndNoNetIsKnownByAccident) {
  const std::string ports = ".inputs a\n.outputs y n";
  const auto check = [&](const std::string& free, const std::string& zero) {
    return CheckCertificate(
        ports + "\n.names y\n.names n\n1\n.exdc\n.outputs " + free + "\n.names y\n.names n\n1\n",
        absl::Substitute("$0 p q\n.names $1\n.names $1 y\n1 1\n.names n\n.names p\n.names q\n1\n",
                         ports, zero),
        "tscgrid certificate 1\nrules\nnet " + zero +
            "\nnet y\nnet n\nnet p\nnet q\noutput\noutput\n"
            "proof enumeration\nremainder\nproof enumeration\nword 0\n");
  };
  EXPECT_THAT(check("y n", "$false"), testing::StartsWith("TSC"));
  EXPECT_THAT(check("y", "$false"), HasSubstr("this step is false"));
  EXPECT_THAT(check("y n", "$undef"), HasSubstr("could be anything"));
}

using ClauseList = std::vector<std::vector<int>>;

// Unit propagation, as slowly as it can be said.
bool PropagatesToConflict(const ClauseList& clauses, const std::vector<int>& denied) {
  std::set<int> truths;
  for (const int literal : denied) truths.insert(-literal);
  for (size_t before = SIZE_MAX; std::exchange(before, truths.size()) != truths.size();) {
    for (const std::vector<int>& clause : clauses) {
      std::set<int> open;
      for (const int literal : clause) {
        if (!truths.contains(-literal)) open.insert(literal);
      }
      if (open.empty()) return true;
      if (open.size() == 1) truths.merge(open);
    }
  }
  return std::ranges::any_of(truths, [&](int literal) { return truths.contains(-literal); });
}

TEST(Clauses, ImplyJustWhatUnitPropagationDoes) {
  ForAll(300, [] {
    const auto draw = [](int least) {
      std::vector<int> clause(Draw(least, 4));
      for (int& literal : clause) literal = Draw(1, 8) * (2 * Draw(0, 1) - 1);
      return clause;
    };
    check::Clauses fast(8);
    ClauseList slow;
    for (int round = 0; round < 30; ++round) {
      fast.Add(slow.emplace_back(draw(Draw(0, 9) == 0 ? 1 : 2)));
      const std::vector<int> question = draw(0);
      Require(fast.Implies(question) == PropagatesToConflict(slow, question), "the same answer");
    }
  });
}

ClauseList ClausesIn(const std::filesystem::path& path) {
  ClauseList clauses;
  std::istringstream file(Must(ReadFile(path, 1 << 24)));
  for (std::string line; std::getline(file, line);) {
    if (line[0] == 'p' || line[0] == 'd') continue;
    std::istringstream numbers(line);
    clauses.emplace_back();
    for (int literal = 0; numbers >> literal && literal != 0;) clauses.back().push_back(literal);
  }
  return clauses;
}

TEST(Certificate, EachExportedStepIsRefutedByItsOwnDrat) {
  int steps = 0;
  ForAll(12, [&] {
    const std::optional<Certified> c = DrawCertified(Draw(0, 1) == 0);
    if (!c) return;
    const Sandbox box;
    CheckCertificate(WriteBlif(c->specification), WriteBlif(c->netlist), c->certificate, c->rules,
                     box.Path(""));
    for (int step = 1; std::filesystem::exists(box.Path(absl::StrCat("step", step, ".cnf")));
         ++step, ++steps) {
      ClauseList clauses = ClausesIn(box.Path(absl::StrCat("step", step, ".cnf")));
      for (const std::vector<int>& clause :
           ClausesIn(box.Path(absl::StrCat("step", step, ".drat")))) {
        Require(PropagatesToConflict(clauses, clause), "each clause follows");
        clauses.push_back(clause);
      }
      Require(clauses.back().empty(), "the last is the empty one");
    }
  });
  EXPECT_GT(steps, 20);
}

}  // namespace
}  // namespace tscgrid
