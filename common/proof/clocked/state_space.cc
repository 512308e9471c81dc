#include "common/proof/clocked/state_space.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/circuit/limits.h"
#include "common/proof/clocked/obligations.h"
#include "common/proof/sat/proof.h"
#include "common/proof/sat/step.h"

namespace tscgrid::clocked {
namespace {

constexpr int kMostExactBits = 150;
constexpr int64_t kExactSteps = 8'000'000;
constexpr size_t kClusterBits = 14;
constexpr int64_t kClusterSteps = 100'000;
// A larger invariant slows each move of the search and each proof by more than it saves.
constexpr size_t kMostChoices = 1200;
constexpr size_t kMostClusterChoices = 80;
constexpr int kInvariantConflicts = 30'000;

sat::Effort InvariantEffort(bool logs_proof) {
  return {kInvariantConflicts, kMaxEnumeratedInputs, logs_proof};
}

StateTree GrownTree(const TransitionLogic& logic, const Startup& startup) {
  Machine machine(logic);
  return {machine, startup};
}

Invariant ClusterInvariant(const Reachability::Problem& problem) {
  Invariant all;
  for (const std::vector<int>& cluster : ClustersOf(problem.formula, kClusterBits)) {
    const std::optional<Reachability> own = Reachability::Of(problem, cluster, kClusterSteps);
    if (own && own->invariant().choices.size() <=
                   std::min(kMostClusterChoices, kMostChoices - all.choices.size()))
      all.Conjoin(own->invariant());
  }
  return all;
}

// Grows an affine space until no cycle within it and the invariant leads out of it.
class AffineClosure {
 public:
  AffineClosure(const TransitionLogic& logic, const Startup& startup, StateSpace& space)
      : logic_(logic),
        startup_(startup),
        space_(space),
        machine_(logic),
        hull_(space.tree[0].state) {}

  bool Run() {
    space_.derivation.clear();
    if (startup_.from_initial_values) hull_.Add(logic_.initial);
    for (int place = 1; place < space_.tree.size(); ++place) {
      const StateTree::Entry& entry = space_.tree[place];
      Offer({space_.tree[entry.parent].state, entry.word, entry.state});
    }
    for (int dimension = -1; std::exchange(dimension, hull_.dimension()) != hull_.dimension();) {
      if (!Challenge(false)) return false;
      if (dimension == hull_.dimension() && startup_.has_reset() && !Challenge(true)) return false;
    }
    space_.relation = hull_.Equations();
    return true;
  }

 private:
  bool Offer(StateSpace::Step step) {
    if (!hull_.Add(step.to)) return false;
    space_.derivation.push_back(std::move(step));
    return true;
  }

  // What comes after a new state is often new too, and cheaper to find.
  void RunOnFrom(const State& start) {
    constexpr int kIdleCycles = 4;
    Stimulus stimulus(startup_, random_);
    Lanes state = LanesOf(start);
    Relation relation = hull_.Equations();
    for (int idle = 0; idle < kIdleCycles; ++idle) {
      const Lanes& inputs = stimulus.Next();
      machine_.Run(inputs, state);
      uint64_t outside = 0;
      for (size_t bit = 0; bit < relation.size(); ++bit)
        outside |= machine_.next()[bit] ^ relation[bit].Of(machine_.next());
      for (int lane = 0; lane < kLanes; ++lane) {
        if ((outside >> lane & 1) != 0)
          Offer({WordIn(state, lane), WordIn(inputs, lane), WordIn(machine_.next(), lane)});
      }
      if (outside != 0) {
        relation = hull_.Equations();
        idle = -1;
      }
      state = machine_.next();
    }
  }

  // Asks a solver to break each equation. False if it cannot tell, and has broken none.
  bool Challenge(bool at_power_up) {
    const Relation relation = hull_.Equations();
    const int dimension = hull_.dimension();
    NextState formula =
        at_power_up ? NextState(logic_, startup_.resets) : NextState(logic_, {}, relation);
    const sat::Edge within =
        at_power_up ? sat::kAlways : formula.Holds(space_.invariant, formula.state);
    sat::Solver solver(formula.graph, InvariantEffort(false), false);
    std::vector<sat::Question> hard;
    size_t steps = space_.derivation.size();
    std::vector<bool> is_broken(relation.size());
    for (int bit = 0; bit < logic_.bits; ++bit) {
      for (; steps < space_.derivation.size(); ++steps) {
        const Lanes to = LanesOf(space_.derivation[steps].to);
        for (int other = bit; other < logic_.bits; ++other)
          is_broken[other] = is_broken[other] || relation[other].Of(to) != to[other];
      }
      if (IsFree(relation, bit) || is_broken[bit]) continue;
      const sat::Edge sum = formula.SumOf(relation[bit], formula.next);
      const sat::Question question = {within, formula.graph.Xor(sum, formula.next[bit])};
      const sat::Answer answer = solver.Solve(question, kInvariantConflicts / 10);
      if (answer == sat::Answer::kUnknown) hard.push_back(question);
      if (answer == sat::Answer::kSatisfiable)
        Learn(solver.Example(random_), at_power_up ? Relation() : relation);
    }
    for (size_t i = 0; i < hard.size() && hull_.dimension() == dimension; ++i) {
      const sat::Outcome outcome =
          sat::Settle(formula.graph, {hard[i]}, InvariantEffort(false)).outcomes[0];
      if (outcome.answer == sat::Answer::kUnknown) return false;
      if (outcome.answer == sat::Answer::kSatisfiable)
        Learn(outcome.example, at_power_up ? Relation() : relation);
    }
    return true;
  }

  // With no relation, the example is of a power-up.
  void Learn(const InputWord& example, const Relation& relation) {
    StateSpace::Step step{example.substr(logic_.inputs), example.substr(0, logic_.inputs), "",
                          relation.empty()};
    const Lanes free = LanesOf(step.from);
    for (size_t bit = 0; bit < relation.size(); ++bit)
      step.from[bit] = relation[bit].Of(free) != 0 ? '1' : '0';
    for (size_t i = 0; step.is_power_up && i < startup_.resets.size(); ++i)
      step.word[startup_.resets[i].input] = startup_.resets[i].level ? '1' : '0';
    step.to = machine_.Step(step.word, step.from);
    if (Offer(step)) RunOnFrom(step.to);
  }

  const TransitionLogic& logic_;
  const Startup& startup_;
  StateSpace& space_;
  Machine machine_;
  AffineSpace hull_;
  Random random_{1};
};

bool Adopt(Invariant invariant, const TransitionLogic& logic, const Startup& startup,
           StateSpace& space) {
  space.invariant = std::move(invariant);
  if (!AffineClosure(logic, startup, space).Run()) return false;
  const Obligation closure = ClosureObligation(logic, space.relation, space.invariant);
  Verdict verdict;
  sat::CheckFunction(closure.wanted, {}, closure.found, InvariantEffort(true), verdict);
  if (verdict.tsc()) space.closure_proof = std::move(verdict.certificate);
  return verdict.tsc();
}

}  // namespace

StateSpace::StateSpace(const Specification& specification, const TransitionLogic& logic,
                       const Startup& startup)
    : tree(GrownTree(logic, startup)) {
  const NextState formula(logic);
  std::vector<bool> is_asynchronous;
  for (const FlipFlop& flip_flop : specification.function.flip_flops)
    is_asynchronous.push_back(flip_flop.reset.has_value());
  const Reachability::Problem problem{formula, startup, logic.initial, tree[0].state,
                                      is_asynchronous};
  std::vector<int> bits(logic.bits);
  std::iota(bits.begin(), bits.end(), 0);
  if (logic.bits <= kMostExactBits) reachable = Reachability::Of(problem, bits, kExactSteps);
  if (reachable && reachable->invariant().choices.size() <= kMostChoices &&
      Adopt(reachable->invariant(), logic, startup, *this)) {
    is_exact = reachable->is_all_from_first();
  } else if (!Adopt(ClusterInvariant(problem), logic, startup, *this) && !invariant.roots.empty()) {
    Adopt({}, logic, startup, *this);
  }
}

}  // namespace tscgrid::clocked
