#include "check/algebra.h"

#include <set>

namespace tscgrid::check {
namespace {

// A product of vertices.
using Term = std::set<int>;

struct Polynomial {
  // Adds the term times the literals.
  void Add(Term term, std::vector<Literal> literals) {
    if (terms_left < 0) return;
    if (literals.empty()) {
      --terms_left;
      if (terms.erase(term) == 0) terms.insert(term);
      return;
    }
    const Literal literal = literals.back();
    literals.pop_back();
    if (literal < 0) Add(term, literals);
    term.insert(std::abs(literal));
    if (std::abs(literal) != kFalse) Add(term, literals);
  }

  std::set<Term> terms;
  int terms_left = 2'000'000;
};

}  // namespace

bool Vanishes(const Formula& formula, const Claim& claim, const std::vector<int>& vertices) {
  Polynomial polynomial;
  polynomial.Add({}, claim);
  for (const int vertex : vertices) {
    const Formula::Vertex& own = formula[vertex];
    if (own.a == 0) return false;
    std::vector<Term> having;
    for (const Term& term : polynomial.terms) {
      if (term.contains(vertex)) having.push_back(term);
    }
    for (Term& term : having) {
      polynomial.terms.erase(term);
      term.erase(vertex);
      if (own.is_xor) polynomial.Add(term, {own.a});
      polynomial.Add(term, {own.b, own.is_xor ? kTrue : own.a});
    }
  }
  return polynomial.terms_left >= 0 && polynomial.terms.empty();
}

}  // namespace tscgrid::check
