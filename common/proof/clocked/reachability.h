// The states that some of a machine's bits can reach, when all the others may take any value.
#pragma once

#include <optional>
#include <vector>

#include "common/proof/clocked/bdd.h"
#include "common/proof/clocked/next_state.h"

namespace tscgrid::clocked {

class Reachability {
 public:
  struct Problem {
    const NextState& formula;
    const Startup& startup;
    const State& initial;
    const State& first;                        // Where tests start.
    const std::vector<bool>& is_asynchronous;  // By bit.
  };

  // Nothing if it takes more steps than that.
  static std::optional<Reachability> Of(const Problem& problem, const std::vector<int>& bits,
                                        int64_t steps);

  // From any start.
  const Invariant& invariant() const { return invariant_; }
  // Whether the first state leads to all of those.
  bool is_all_from_first() const { return is_all_from_first_; }

  // These two are for a set of all the bits. The first gives the fewest cycles from the first
  // state.
  std::optional<int> DistanceOf(const State& state) const;
  // A state that is one cycle nearer, and leads to it.
  State Predecessor(const State& state, int distance) const;

 private:
  explicit Reachability(int64_t steps) : bdds_(steps) {}

  void OrderVariables(const NextState& formula, const std::vector<int>& bits);
  Bdds::Ref Relate(const Problem& problem, const std::vector<int>& bits);
  Bdds::Ref Only(const State& state);
  Bdds::Ref Close(Bdds::Ref reached, Bdds::Ref frontier, bool keeps_rings);
  void Export(Bdds::Ref reached, const std::vector<bool>& is_asynchronous);

  Bdds bdds_;
  std::vector<int> variable_of_;  // By vertex of the formula.
  // By variable: the bit, or -1 for any other. Each bit has two, and the second is its next value.
  std::vector<int> bit_of_;
  std::vector<bool> is_next_;
  Bdds::Ref transitions_ = Bdds::kZero;
  std::vector<Bdds::Ref> rings_;  // By distance from the first state.
  Invariant invariant_;
  bool is_all_from_first_ = false;
};

// Sets of at most `most` bits that read each other, which between them hold every bit once.
std::vector<std::vector<int>> ClustersOf(const NextState& formula, size_t most);

}  // namespace tscgrid::clocked
