#include "check/clauses.h"

#include <algorithm>
#include <utility>

namespace tscgrid::check {
namespace {

// Also takes out repeated literals.
uint64_t SortAndHash(std::vector<Literal>& clause) {
  std::ranges::sort(clause);
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  uint64_t hash = 0;
  for (const Literal literal : clause) hash = (hash + literal) * 0x9e3779b97f4a7c15;
  return hash;
}

}  // namespace

void Clauses::Add(std::vector<Literal> clause) {
  const uint64_t hash = SortAndHash(clause);
  const auto open =
      std::partition(clause.begin(), clause.end(), [&](Literal each) { return !IsFalse(each); }) -
      clause.begin();
  if (open < 2) {
    const size_t from = trail_.size();
    contradictory_ = contradictory_ || open == 0 || !Assume(clause[0]) || !Propagate(from);
    return;
  }
  const int number = static_cast<int>(clauses_.size());
  watches_[Index(clause[0])].push_back({number, clause[1]});
  watches_[Index(clause[1])].push_back({number, clause[0]});
  by_hash_.emplace(hash, number);
  clauses_.push_back(std::move(clause));
}

void Clauses::Delete(std::vector<Literal> clause) {
  for (auto [entry, end] = by_hash_.equal_range(SortAndHash(clause)); entry != end; ++entry) {
    std::vector<Literal> stored = clauses_[entry->second];
    std::ranges::sort(stored);
    if (stored != clause) continue;
    clauses_[entry->second] = std::vector<Literal>();
    by_hash_.erase(entry);
    return;
  }
}

bool Clauses::Implies(const std::vector<Literal>& clause) {
  const size_t known = trail_.size();
  const bool refuted = contradictory_ ||
                       !std::ranges::all_of(clause, [&](Literal each) { return Assume(-each); }) ||
                       !Propagate(known);
  for (; trail_.size() > known; trail_.pop_back()) is_true_[Index(trail_.back())] = 0;
  return refuted;
}

bool Clauses::Assume(Literal literal) {
  if (IsFalse(literal)) return false;
  if (!IsTrue(literal)) is_true_[Index(trail_.emplace_back(literal))] = 1;
  return true;
}

bool Clauses::Propagate(size_t from) {
  for (; from < trail_.size(); ++from) {
    const Literal falsified = -trail_[from];
    std::vector<Watch>& watches = watches_[Index(falsified)];
    for (size_t i = watches.size(); i-- > 0;) {
      if (IsTrue(watches[i].other)) continue;
      std::vector<Literal>& clause = clauses_[watches[i].clause];
      if (!clause.empty()) {
        if (clause[0] == falsified) std::swap(clause[0], clause[1]);
        watches[i].other = clause[0];
        if (IsTrue(clause[0])) continue;
        const auto next = std::find_if(clause.begin() + 2, clause.end(),
                                       [&](Literal each) { return !IsFalse(each); });
        if (next == clause.end()) {
          if (!Assume(clause[0])) return false;
          continue;
        }
        std::swap(clause[1], *next);
        watches_[Index(clause[1])].push_back(watches[i]);
      }
      watches[i] = watches.back();
      watches.pop_back();
    }
  }
  return true;
}

}  // namespace tscgrid::check
