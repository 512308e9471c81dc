// How long a sampled island's passes are, and how much of the circuit each one moves.
//
// A stage is a fixed share of all the work so far, so the search need not know its budget. One long
// pass does better than several, though, so where the budget is known most of it goes to a last
// round. In a grid a stage is cut into several rounds, between which gains are recombined.
#pragma once

#include <cstdint>
#include <optional>

#include "common/search/island/strategy.h"

namespace tscgrid {

class Pace {
 public:
  // A small circuit in cells does better with many rounds, none of them a last one. Its stages stop
  // growing at `most_work_per_gate`.
  explicit Pace(int plain_gates, std::optional<int64_t> most_work_per_gate = std::nullopt)
      : plain_gates_(plain_gates), most_work_per_gate_(most_work_per_gate) {}

  void CountMove() { ++work_; }
  int64_t work() const { return work_; }
  void set_plain_gates(int gates) { plain_gates_ = gates; }

  // Gives the moves that the pass under way now has left, if the outlook changes that.
  std::optional<int64_t> Expect(const Outlook& outlook);

  // Of the work so far.
  int64_t Share(double share) const;
  // Those that a stage is cut into.
  int Rounds() const;
  // The share of that many gates that one pass moves. It leaves the rest to other islands.
  double Focus(int gates) const;
  // A factor on the temperature. The more whole passes there are to choose from, the more each may
  // risk.
  double Heat(double per_doubling) const;

  // Before each round. Says whether the last one begins now, with that share of it for shaping.
  bool BeginsLastRound(double shaping_share, bool plan_is_collapsing);
  bool is_last_round() const { return is_last_round_; }
  bool IsShapingTime() const { return Progress() < shaping_end_ - shaping_span_ / 2; }
  // The share of a known budget that is gone, and otherwise 0.
  double Progress() const;
  int64_t BudgetPerGate() const { return horizon_ / (plain_gates_ + 1); }

  // One of these begins each pass, and gives its moves. Before the last round they are `moves`.
  int64_t BeginShaping(int64_t moves);
  // One that `may_fail` its proof leaves time for another.
  int64_t BeginChecking(int64_t moves, bool may_fail);
  int64_t BeginBrief(int64_t moves);

 private:
  // A pass that takes a share of what the budget had left at its start.
  struct Timed {
    int64_t start;
    double share;
  };

  int64_t Begin(int64_t moves, double span, double most_of_rest);
  int64_t MovesLeft(const Timed& pass) const;

  int plain_gates_;
  const std::optional<int64_t> most_work_per_gate_;
  int islands_ = 1;
  int64_t work_ = 0;
  int64_t horizon_ = 0;  // The work at which the search should end. It is unknown unless ahead.
  bool is_last_round_ = false;
  double shaping_end_ = 0;  // These two are shares of the budget.
  double shaping_span_ = 0;
  std::optional<Timed> timed_;
};

}  // namespace tscgrid
