// A small SAT solver for the walk's questions, of which there are tens of thousands a second, each
// about a few dozen gates. CaDiCaL takes longer to start than this takes to answer. It only guides
// the search: the prover never uses it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tscgrid {

// Clause learning with two watched literals and a move-to-front order of decisions. A literal is
// twice its variable, plus one if it is negated. Clauses may be added between calls to Solve.
class Cdcl {
 public:
  enum class Result { kSatisfiable, kUnsatisfiable, kUnknown };

  // Forgets everything, and keeps its memory.
  void Reset();

  // Returns its positive literal. Earlier variables are decided first.
  int NewVariable(bool phase);
  void AddClause(std::span<const int> literals);
  void AddClause(std::initializer_list<int> literals) { AddClause(std::span(literals)); }

  // Takes the conflicts that it meets off `budget`, and gives up at 0.
  Result Solve(int& budget);

  // After kSatisfiable.
  bool ValueOf(int literal) const { return (variables_[literal / 2].phase ? 1 : 0) != literal % 2; }

 private:
  // In `clauses_`, a clause is its size, the next clause on each of its two watch lists, and then
  // its literals, of which the first two are watched.
  static constexpr int kHeader = 3;
  static constexpr int kNone = -1;

  struct Variable {
    int level;
    int reason;
    int earlier;  // In the order of decisions.
    int later;
    int64_t priority;
    bool phase;
    bool seen;
  };

  int Store(std::span<const int> literals);
  void Assign(int literal, int reason);
  int Propagate();
  void Learn(int conflict);
  bool IsImplied(int literal) const;
  void MoveToFront(int variable);
  void Backtrack(size_t level);

  std::vector<Variable> variables_;
  std::vector<int8_t> values_;  // By literal: 1, -1 or 0.
  std::vector<int> watches_;    // By literal: the first clause that watches it.
  std::vector<int> clauses_;
  std::vector<int> trail_;
  std::vector<size_t> decisions_;  // Places in the trail.
  size_t propagated_ = 0;
  int first_ = kNone;
  int last_ = kNone;
  int next_decision_ = kNone;  // All before it are assigned.
  int64_t top_priority_ = 0;
  bool contradicted_ = false;
  std::vector<int> learnt_;
  std::vector<int> seen_;
};

}  // namespace tscgrid
