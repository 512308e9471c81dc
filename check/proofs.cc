#include "check/proofs.h"

#include <algorithm>
#include <array>
#include <fstream>

#include "check/algebra.h"
#include "check/clauses.h"

namespace tscgrid::check {
namespace {

constexpr size_t kMostEnumerated = 16;

std::string LineOf(const std::vector<Literal>& clause) {
  std::string line;
  for (const Literal literal : clause) line += std::to_string(literal) + " ";
  return line + "0\n";
}

std::vector<Literal> Negated(Claim claim) {
  for (Literal& literal : claim) literal = -literal;
  return claim;
}

// A DRAT proof that tries each value of each variable after those that `clause` rules on.
void AppendCases(const std::vector<int>& variables, std::vector<Literal>& clause, size_t depth,
                 std::string& drat) {
  if (depth == variables.size()) {
    drat += LineOf(clause);
    return;
  }
  std::string deletions;
  for (const Literal literal : {variables[depth], -variables[depth]}) {
    clause.push_back(literal);
    AppendCases(variables, clause, depth + 1, drat);
    deletions += "d " + LineOf(clause);
    clause.pop_back();
  }
  drat += LineOf(clause) + deletions;
}

}  // namespace

void Proofs::Confirm(const Formula& formula, std::vector<Claim> claims) {
  while (text_.Starts("algebra")) {
    const std::vector<std::string> words = text_.Take("algebra");
    text_.Require(!words.empty() && !claims.empty(), "expected the number of a claim");
    Claim& claim = claims[text_.Number(words[0], 0, static_cast<int>(claims.size()) - 1)];
    std::vector<int> vertices;
    for (size_t i = 1; i < words.size(); ++i)
      vertices.push_back(text_.Number(words[i], 1, formula.last()));
    text_.Require(Vanishes(formula, claim, vertices), "this claim does not come to 0");
    ++steps_;
    std::vector<bool> seen(formula.last() + 1);
    std::vector<int> cone;
    for (const Literal literal : claim) formula.Collect(literal, seen, cone);
    if (!folder_.empty()) Export(formula, {claim}, cone, std::nullopt);
    claim = {kFalse};
  }
  std::erase_if(claims, [](const Claim& claim) { return std::ranges::count(claim, kFalse) > 0; });
  std::vector<bool> seen(formula.last() + 1);
  std::vector<int> cone;
  for (const Claim& claim : claims) {
    for (const Literal literal : claim) formula.Collect(literal, seen, cone);
  }
  std::string drat;
  const std::vector<std::string> method = text_.Take("proof");
  if (method == std::vector<std::string>{"enumeration"}) {
    Enumerate(formula, claims, cone, drat);
  } else {
    text_.Require(method == std::vector<std::string>{"clauses"}, "there is no such kind of proof");
    FollowClauses(formula, claims, seen, cone, drat);
  }
  if (claims.empty()) return;
  ++steps_;
  if (!folder_.empty()) Export(formula, claims, cone, drat);
}

void Proofs::Enumerate(const Formula& formula, const std::vector<Claim>& claims,
                       const std::vector<int>& cone, std::string& drat) {
  constexpr std::array<uint64_t, 6> kPatterns = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                 0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                 0xffff0000ffff0000, 0xffffffff00000000};
  std::vector<int> variables;
  for (const int vertex : cone) {
    if (vertex != kFalse && formula[vertex].a == 0) variables.push_back(vertex);
  }
  text_.Require(variables.size() <= kMostEnumerated, "there are too many variables to enumerate");
  std::vector<uint64_t> values(formula.last() + 1);
  for (uint64_t first = 0; first < uint64_t{1} << variables.size(); first += 64) {
    for (size_t i = 0; i < variables.size(); ++i)
      values[variables[i]] = i < 6 ? kPatterns[i] : 0 - (first >> i & 1);
    formula.Simulate(cone, values);
    for (const Claim& claim : claims) {
      uint64_t all = ~uint64_t{0};
      for (const Literal literal : claim) all &= ValueOf(literal, values);
      text_.Require(all == 0, "this step is false");
    }
  }
  // The variable after the last says that some claim fails. See Export.
  std::vector<Literal> clause = {-(formula.last() + 1)};
  if (!folder_.empty()) AppendCases(variables, clause, 0, drat);
}

// The clauses that define a vertex are true of it, so they can be taken in whenever it is first
// named.
void Proofs::FollowClauses(const Formula& formula, const std::vector<Claim>& claims,
                           std::vector<bool>& seen, std::vector<int>& cone, std::string& drat) {
  Clauses clauses(formula.last());
  formula.Collect(kFalse, seen, cone);
  for (size_t defined = 0;;) {
    const bool ends = text_.Starts("end");
    const bool deletes = text_.Starts("d");
    const std::vector<std::string> words = text_.Take();
    text_.Require(ends || (!words.empty() && words.back() == "0"), "expected a clause or 'end'");
    std::vector<Literal> clause;
    for (size_t i = deletes ? 1 : 0; !ends && i + 1 < words.size(); ++i) {
      clause.push_back(text_.Number(words[i], -formula.last(), formula.last()));
      text_.Require(clause.back() != 0, "a clause goes on after its 0");
      formula.Collect(clause.back(), seen, cone);
    }
    for (; defined < cone.size(); ++defined) {
      for (const std::vector<Literal>& given : formula.ClausesOf(cone[defined])) clauses.Add(given);
    }
    if (ends) break;
    if (!folder_.empty()) drat += (deletes ? "d " : "") + LineOf(clause);
    text_.Require(deletes || clauses.Implies(clause), "this clause does not follow");
    deletes ? clauses.Delete(clause) : clauses.Add(clause);
  }
  for (const Claim& claim : claims)
    text_.Require(clauses.Implies(Negated(claim)), "the proof does not reach what the step claims");
}

// One unsatisfiable formula for all the claims: a new variable for each implies its literals, and
// one more, which is true, implies one of those.
void Proofs::Export(const Formula& formula, const std::vector<Claim>& claims,
                    const std::vector<int>& cone, const std::optional<std::string>& drat) const {
  std::string cnf;
  for (const int vertex : cone) {
    for (const std::vector<Literal>& clause : formula.ClausesOf(vertex)) cnf += LineOf(clause);
  }
  const Literal fails = formula.last() + 1;
  std::vector<Literal> some = {-fails};
  std::string ending;
  for (const Claim& claim : claims) {
    some.push_back(fails + static_cast<int>(some.size()));
    for (const Literal literal : claim) cnf += LineOf({-some.back(), literal});
    ending += LineOf({-some.back()});
  }
  cnf += LineOf(some) + LineOf({fails});
  const std::string stem = folder_ + "/step" + std::to_string(steps_);
  std::ofstream dimacs(stem + ".cnf");
  dimacs << "p cnf " << some.back() << " " << std::ranges::count(cnf, '\n') << "\n" << cnf;
  const bool written =
      dimacs.flush() &&
      (!drat || (std::ofstream(stem + ".drat") << *drat << ending << "0\n").flush());
  if (!written) throw Rejection(stem + ": cannot write this step");
}

}  // namespace tscgrid::check
