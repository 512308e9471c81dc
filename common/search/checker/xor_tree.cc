#include "common/search/checker/xor_tree.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <map>
#include <utility>

namespace tscgrid {
namespace {

using TermsByDepth = std::multimap<int, Term, std::greater<>>;

bool IsSum(const Term& sum, const Term& a, const Term& b) {
  for (size_t i = 0; i < sum.values.size(); ++i) {
    if (sum.values[i] != (a.values[i] ^ b.values[i])) return false;
  }
  return true;
}

// Joins the two shallowest terms that differ, unless that would leave more than two that are all
// equal, since those could not be joined any further.
bool JoinTwo(TermsByDepth& terms, Circuit& circuit) {
  for (auto j = std::prev(terms.end()); j != terms.begin();) {
    --j;
    for (auto i = std::prev(terms.end()); i != j; --i) {
      if (i->second.values == j->second.values) continue;
      bool stuck = terms.size() > 3;
      for (auto k = terms.begin(); stuck && k != terms.end(); ++k)
        stuck = k == i || k == j || IsSum(k->second, i->second, j->second);
      if (stuck) continue;
      Term sum = AddSum(i->second, j->second, circuit);
      terms.erase(i);
      terms.erase(j);
      const int depth = sum.depth;
      terms.emplace(depth, std::move(sum));
      return true;
    }
  }
  return false;
}

}  // namespace

Term::Term(Signal signal, int depth, const uint64_t* row, const uint64_t* tests, int chunks)
    : signal(signal), depth(depth), values(chunks) {
  const auto first =
      std::find_if(tests, tests + chunks, [](uint64_t bits) { return bits != 0; }) - tests;
  const uint64_t invert = Spread((row[first] & tests[first] & -tests[first]) != 0);
  for (int i = 0; i < chunks; ++i) values[i] = (row[i] ^ invert) & tests[i];
}

bool Term::IsConstant() const {
  return std::ranges::all_of(values, [](uint64_t chunk) { return chunk == 0; });
}

Term AddSum(const Term& a, const Term& b, Circuit& circuit) {
  Term sum = a;
  sum.signal = circuit.Add({a.signal, b.signal, kXor}).signal();
  sum.depth = std::max(a.depth, b.depth) + a.xor_depth;
  for (size_t i = 0; i < sum.values.size(); ++i) sum.values[i] ^= b.values[i];
  return sum;
}

std::optional<std::array<Term, 2>> FoldTerms(std::vector<Term> terms,
                                             absl::FunctionRef<Term(Signal)> input_term,
                                             Circuit& circuit) {
  if (terms.size() > 2 && std::ranges::any_of(terms, &Term::IsConstant)) return std::nullopt;
  const auto is_like_first = [&](const Term& term) { return term.values == terms[0].values; };
  // Copies of one function can only be joined through some other signal, which enters twice.
  for (int s = kFirstInput;
       s < circuit.first_gate() && terms.size() > 2 && std::ranges::all_of(terms, is_like_first);
       ++s) {
    const Term input = input_term(s);
    if (!input.IsConstant() && !is_like_first(input)) terms.insert(terms.end(), 2, input);
  }
  TermsByDepth sorted;
  for (Term& term : terms) {
    const int depth = term.depth;
    sorted.emplace(depth, std::move(term));
  }
  while (sorted.size() > 2) {
    if (!JoinTwo(sorted, circuit)) return std::nullopt;
  }
  return std::array{std::move(sorted.begin()->second), std::move(sorted.rbegin()->second)};
}

}  // namespace tscgrid
