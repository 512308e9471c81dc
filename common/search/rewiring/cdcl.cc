#include "common/search/rewiring/cdcl.h"

#include <algorithm>
#include <utility>

namespace tscgrid {

void Cdcl::Reset() {
  variables_.clear();
  values_.clear();
  watches_.clear();
  clauses_.clear();
  trail_.clear();
  decisions_.clear();
  propagated_ = 0;
  first_ = last_ = next_decision_ = kNone;
  top_priority_ = 0;
  contradicted_ = false;
}

int Cdcl::NewVariable(bool phase) {
  const auto variable = static_cast<int>(variables_.size());
  variables_.push_back({0, kNone, last_, kNone, -variable, phase, false});
  (last_ == kNone ? first_ : variables_[last_].later) = variable;
  last_ = variable;
  for (int sign = 0; sign < 2; ++sign) {
    values_.push_back(0);
    watches_.push_back(kNone);
  }
  return 2 * variable;
}

int Cdcl::Store(std::span<const int> literals) {
  const auto clause = static_cast<int>(clauses_.size());
  clauses_.push_back(static_cast<int>(literals.size()));
  for (int k = 0; k < 2; ++k) clauses_.push_back(std::exchange(watches_[literals[k]], clause));
  for (const int literal : literals) clauses_.push_back(literal);
  return clause;
}

void Cdcl::AddClause(std::span<const int> literals) {
  learnt_.clear();
  for (const int literal : literals) {
    if (values_[literal] > 0 || std::ranges::count(learnt_, literal ^ 1) > 0) return;
    if (values_[literal] == 0 && std::ranges::count(learnt_, literal) == 0)
      learnt_.push_back(literal);
  }
  if (learnt_.empty()) contradicted_ = true;
  if (learnt_.size() == 1) Assign(learnt_[0], kNone);
  if (learnt_.size() > 1) Store(learnt_);
}

void Cdcl::Assign(int literal, int reason) {
  values_[literal] = 1;
  values_[literal ^ 1] = -1;
  Variable& variable = variables_[literal / 2];
  variable.level = static_cast<int>(decisions_.size());
  variable.reason = reason;
  variable.phase = literal % 2 == 0;
  trail_.push_back(literal);
}

// Returns a clause that is false, if it comes to one.
int Cdcl::Propagate() {
  while (propagated_ < trail_.size()) {
    const int falsified = trail_[propagated_++] ^ 1;
    for (int* link = &watches_[falsified]; *link != kNone;) {
      const int clause = *link;
      int* const literals = &clauses_[clause + kHeader];
      const int side = literals[0] == falsified ? 0 : 1;
      int* const next = &clauses_[clause + 1 + side];
      const int other = literals[1 - side];
      if (values_[other] <= 0) {
        const int size = clauses_[clause];
        int k = 2;
        while (k < size && values_[literals[k]] < 0) ++k;
        if (k < size) {
          std::swap(literals[side], literals[k]);
          *link = std::exchange(*next, std::exchange(watches_[literals[side]], clause));
          continue;
        }
        if (values_[other] < 0) return clause;
        Assign(other, clause);
      }
      link = next;
    }
  }
  return kNone;
}

void Cdcl::MoveToFront(int variable) {
  Variable& own = variables_[variable];
  own.priority = ++top_priority_;
  if (variable == first_) return;
  variables_[own.earlier].later = own.later;
  (own.later == kNone ? last_ : variables_[own.later].earlier) = own.earlier;
  own.earlier = kNone;
  own.later = first_;
  variables_[first_].earlier = variable;
  first_ = variable;
}

// Whether the rest of the learnt clause implies the literal in one step.
bool Cdcl::IsImplied(int literal) const {
  const int reason = variables_[literal / 2].reason;
  return reason != kNone &&
         std::all_of(&clauses_[reason + kHeader], &clauses_[reason + kHeader] + clauses_[reason],
                     [&](int other) {
                       return variables_[other / 2].seen || variables_[other / 2].level == 0;
                     });
}

// Resolves back to the first unique implication point, and jumps to where the result is a unit.
void Cdcl::Learn(int conflict) {
  const auto level = static_cast<int>(decisions_.size());
  learnt_.assign(1, 0);
  seen_.clear();
  size_t place = trail_.size();
  for (int clause = conflict, open = 0;; clause = variables_[trail_[place] / 2].reason) {
    for (const int literal : std::span(&clauses_[clause + kHeader], clauses_[clause])) {
      Variable& variable = variables_[literal / 2];
      if (variable.seen || variable.level == 0) continue;
      variable.seen = true;
      seen_.push_back(literal / 2);
      variable.level == level ? void(++open) : learnt_.push_back(literal);
    }
    while (!variables_[trail_[--place] / 2].seen) {
    }
    if (--open == 0) break;
  }
  learnt_[0] = trail_[place] ^ 1;
  learnt_.erase(
      std::remove_if(learnt_.begin() + 1, learnt_.end(), [&](int each) { return IsImplied(each); }),
      learnt_.end());
  std::ranges::sort(seen_, {}, [&](int variable) { return variables_[variable].priority; });
  for (const int variable : seen_) {
    variables_[variable].seen = false;
    MoveToFront(variable);
  }
  const auto level_of = [&](int literal) { return variables_[literal / 2].level; };
  if (learnt_.size() > 1)
    std::iter_swap(learnt_.begin() + 1,
                   std::ranges::max_element(learnt_.begin() + 1, learnt_.end(), {}, level_of));
  Backtrack(learnt_.size() > 1 ? level_of(learnt_[1]) : 0);
  Assign(learnt_[0], learnt_.size() > 1 ? Store(learnt_) : kNone);
}

void Cdcl::Backtrack(size_t level) {
  next_decision_ = first_;
  if (decisions_.size() <= level) return;
  for (const int literal : std::span(trail_).subspan(decisions_[level]))
    values_[literal] = values_[literal ^ 1] = 0;
  trail_.resize(propagated_ = decisions_[level]);
  decisions_.resize(level);
}

Cdcl::Result Cdcl::Solve(int& budget) {
  constexpr int kConflictsPerRestart = 32;
  Backtrack(0);
  while (!contradicted_) {
    if (const int conflict = Propagate(); conflict != kNone) {
      contradicted_ = decisions_.empty();
      if (contradicted_) break;
      Learn(conflict);
      if (--budget <= 0 || budget % kConflictsPerRestart == 0) Backtrack(0);
      if (budget <= 0) return Result::kUnknown;
      continue;
    }
    while (next_decision_ != kNone && values_[2 * static_cast<size_t>(next_decision_)] != 0)
      next_decision_ = variables_[next_decision_].later;
    if (next_decision_ == kNone) {
      Backtrack(0);
      return Result::kSatisfiable;
    }
    decisions_.push_back(trail_.size());
    Assign(2 * next_decision_ + (variables_[next_decision_].phase ? 0 : 1), kNone);
  }
  return Result::kUnsatisfiable;
}

}  // namespace tscgrid
