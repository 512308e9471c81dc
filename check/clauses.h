// Reverse unit propagation: a clause follows from others if assuming its opposite, and then only
// what those leave no choice about, falsifies one of them. Nothing here searches.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "check/formula.h"

namespace tscgrid::check {

class Clauses {
 public:
  explicit Clauses(int variables) : is_true_(2 * variables + 2), watches_(2 * variables + 2) {}

  // Takes the clause as given.
  void Add(std::vector<Literal> clause);
  // Only saves time. What it implied stays known, and one that is not there is ignored.
  void Delete(std::vector<Literal> clause);
  bool Implies(const std::vector<Literal>& clause);

 private:
  struct Watch {
    int clause;
    Literal other;  // While this literal of it is true, the clause need not be looked at.
  };

  static size_t Index(Literal literal) { return 2 * std::abs(literal) + (literal < 0 ? 1 : 0); }
  bool IsTrue(Literal literal) const { return is_true_[Index(literal)] != 0; }
  bool IsFalse(Literal literal) const { return IsTrue(-literal); }
  // Both are false on a contradiction.
  bool Assume(Literal literal);
  bool Propagate(size_t from);

  bool contradictory_ = false;
  std::vector<uint8_t> is_true_;
  std::vector<Literal> trail_;
  // The first two literals of each are watched. A deleted one is empty.
  std::vector<std::vector<Literal>> clauses_;
  std::vector<std::vector<Watch>> watches_;
  std::unordered_multimap<uint64_t, int> by_hash_;
};

}  // namespace tscgrid::check
