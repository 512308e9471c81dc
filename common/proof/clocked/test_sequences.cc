#include "common/proof/clocked/test_sequences.h"

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <iterator>
#include <map>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "common/proof/sat/test_generation.h"

namespace tscgrid::clocked {
namespace {

constexpr int kMostRandomRounds = 48;
constexpr int kMostIdleRounds = 6;
constexpr int kTestConflicts = 3000;
constexpr size_t kMostSteeredWitnesses = 300;
// Of all the states that are added for tests. A longer sequence would be of no use to anyone.
constexpr int kMostTracedStates = 1'000'000;

// A state of the tree, and a word to apply there.
using Probe = std::pair<int, InputWord>;
using FaultKey = std::tuple<Net, int, bool>;

FaultKey KeyOf(const Fault& fault) { return {fault.gate, fault.pin.value_or(-1), fault.stuck_at}; }

class SequenceSearch {
 public:
  SequenceSearch(const Subject& subject, const StateSpace& space, const ProvedStep& step,
                 const sat::Effort& effort, int threads, std::atomic<int>& open)
      : subject_(subject),
        space_(space),
        step_(step),
        effort_(effort.AtMost(space.is_exact ? effort.conflicts : kTestConflicts)),
        open_(open),
        tree_(space.tree),
        wanted_(subject.wanted),
        made_(subject.made),
        formula_(subject.wanted),
        generator_(step.topology, sat::TestGoal::kAlarm, &step.decomposition, threads, open) {
    effort_.logs_proof = false;
  }

  void Run(bool is_provisional, Verdict& verdict) {
    TryKnownStates();
    // The solver's tests are within the invariant, but may never be reached.
    sat::TestGenerator solved = generator_;
    const int open = open_;
    solved.Solve(step_.encoding, effort_, false);
    open_ = open;
    const bool takes_solver_word = is_provisional && space_.is_exact;
    if (!takes_solver_word) Reach(std::span(solved.words()).subspan(generator_.words().size()));

    std::set<FaultKey> untestable;
    std::map<FaultKey, Probe> tests;
    for (size_t i = 0; i < solved.faults().size(); ++i) {
      Fault fault = solved.faults()[i].fault;
      fault.gate = step_.origins[step_.topology.Original(fault.gate)];
      if (subject_.result.IsState(fault.gate) && fault.pin) continue;
      const sat::TestGenerator::FaultState& state =
          (takes_solver_word ? solved : generator_).faults()[i];
      if (solved.faults()[i].answer == sat::Answer::kUnsatisfiable) untestable.insert(KeyOf(fault));
      if (state.answer == sat::Answer::kSatisfiable)
        tests[KeyOf(fault)] = takes_solver_word ? Probe() : ProbeOf(generator_.words()[state.word]);
      judged_.insert(KeyOf(fault));
    }
    if (!takes_solver_word) TestLateFaults(tests);

    std::map<Probe, int> places;
    for (const Fault& fault : AllFaults(subject_.result)) {
      // A flip-flop's data has a test only if its output has.
      const Fault like = subject_.result.IsState(fault.gate)
                             ? Fault{fault.gate, std::nullopt, fault.stuck_at}
                             : fault;
      const auto test = tests.find(KeyOf(takes_solver_word ? like : fault));
      if (test == tests.end()) {
        (untestable.contains(KeyOf(like)) ? verdict.untested : verdict.unknown.faults)
            .push_back(fault);
      } else if (!takes_solver_word) {
        const auto [place, is_new] = places.emplace(test->second, places.size());
        if (is_new) verdict.tests.sequences.push_back(SequenceOf(test->second));
        verdict.tests.faults.push_back({fault, place->second});
      }
    }
  }

 private:
  Sequence SequenceOf(const Probe& probe) const {
    return tree_.SequenceTo(probe.first, probe.second, subject_.startup);
  }

  InputWord StepWord(const Probe& probe) const {
    InputWord word = probe.second;
    for (int bit = 0; bit < subject_.wanted.bits; ++bit) {
      if (IsFree(step_.relation, bit)) word += tree_[probe.first].state[bit];
    }
    return word;
  }

  State StateIn(const InputWord& step_word) const {
    const Lanes values = LanesOf(step_word);
    Lanes bits(subject_.wanted.bits);
    for (int bit = 0, next = subject_.wanted.inputs; bit < std::ssize(bits); ++bit)
      bits[bit] = IsFree(step_.relation, bit) ? values[next++] : step_.relation[bit].Of(bits);
    return WordIn(bits, 0);
  }

  Probe ProbeOf(const InputWord& step_word) const {
    return {tree_.Find(StateIn(step_word)).value(), step_word.substr(0, subject_.wanted.inputs)};
  }

  void Try(const std::vector<Probe>& probes) {
    std::vector<InputWord> words;
    words.reserve(probes.size());
    for (const Probe& probe : probes) words.push_back(StepWord(probe));
    generator_.Simulate(step_.encoding, words, effort_.stop);
  }

  // Among the first `states` of the tree.
  std::vector<Probe> RandomProbes(int states, int count) {
    std::vector<Probe> probes;
    while (std::ssize(probes) < count) {
      const Lanes inputs = Stimulus(subject_.startup, random_).Next();
      for (int lane = 0; lane < kLanes; ++lane)
        probes.emplace_back(random_.Below(states), WordIn(inputs, lane));
    }
    return probes;
  }

  // The earlier states have the shorter sequences, and so come first.
  void TryKnownStates() {
    for (int round = 0, idle = 0; round < kMostRandomRounds && idle < kMostIdleRounds && open_ > 0;
         ++round) {
      const int states = std::min(kLanes << std::min(round, 20), tree_.size());
      const int before = open_;
      Try(RandomProbes(states, sat::Bits::kCases));
      idle = open_ < before || states < tree_.size() ? 0 : idle + 1;
    }
  }

  void Reach(std::span<const InputWord> witnesses) {
    std::multimap<int, const InputWord*> by_distance;
    std::vector<const InputWord*> beyond;
    for (const InputWord& word : witnesses) {
      const std::optional<int> distance =
          space_.reachable ? space_.reachable->DistanceOf(StateIn(word)) : std::nullopt;
      distance ? void(by_distance.emplace(*distance, &word)) : beyond.push_back(&word);
    }
    std::vector<Probe> probes;
    sat::Solver solver(formula_.graph, effort_, false);
    for (const auto& [distance, word] : by_distance) {
      if (const std::optional<int> place = Trace(StateIn(*word), distance, solver))
        probes.emplace_back(*place, word->substr(0, subject_.wanted.inputs));
    }
    Try(probes);
    for (size_t i = 0;
         i < std::min(beyond.size(), kMostSteeredWitnesses) && !effort_.stop.stop_requested(); ++i)
      Approach(*beyond[i]);
  }

  // Back to a state of the tree, and then forward. A word is held for as long as it will do.
  std::optional<int> Trace(State state, int distance, sat::Solver& solver) {
    std::vector<State> path;
    for (; !tree_.Find(state); --distance) {
      if (distance == 0 || tree_.size() + std::ssize(path) > kMostTracedStates ||
          effort_.stop.stop_requested())
        return std::nullopt;
      path.push_back(std::exchange(state, space_.reachable.value().Predecessor(state, distance)));
    }
    int place = tree_.Find(state).value();
    for (auto next = path.rbegin(); next != path.rend(); ++next) {
      InputWord word = place > 0 ? tree_[place].word : subject_.startup.reset_word;
      if (wanted_.Step(word, tree_[place].state) != *next) {
        sat::Question question;
        for (int bit = 0; bit < subject_.wanted.bits; ++bit) {
          question.push_back(formula_.state[bit] ^ (tree_[place].state[bit] == '0' ? 1 : 0));
          question.push_back(formula_.next[bit] ^ ((*next)[bit] == '0' ? 1 : 0));
        }
        if (solver.Solve(question, effort_.conflicts) != sat::Answer::kSatisfiable)
          return std::nullopt;
        word = solver.Example(random_).substr(0, subject_.wanted.inputs);
      }
      place = tree_.Extend(wanted_, place, word);
    }
    return place;
  }

  // The witness's inputs, in the known states that are most like its own.
  void Approach(const InputWord& witness) {
    constexpr int kCompared = 4096;
    const State target = StateIn(witness);
    std::vector<std::pair<int, int>> nearest;
    for (int k = 0; k < std::min(kCompared, tree_.size()); ++k) {
      const int place = tree_.size() <= kCompared ? k : random_.Below(tree_.size());
      nearest.emplace_back(
          std::inner_product(target.begin(), target.end(), tree_[place].state.begin(), 0,
                             std::plus(), std::not_equal_to()),
          place);
    }
    std::ranges::sort(nearest);
    std::vector<Probe> probes;
    for (size_t k = 0; k < std::min<size_t>(nearest.size(), sat::Bits::kCases); ++k)
      probes.emplace_back(nearest[k].second, witness.substr(0, subject_.wanted.inputs));
    Try(probes);
  }

  // Those that only spoil a flip-flop show one cycle later, so they are simulated for two.
  void TestLateFaults(std::map<FaultKey, Probe>& tests) {
    constexpr int kRandomLateProbes = 1024;
    std::vector<Fault> open = AllFaults(subject_.result);
    std::erase_if(open, [&](const Fault& fault) { return judged_.contains(KeyOf(fault)); });
    std::set<Probe> known;
    for (const auto& [fault, probe] : tests) known.insert(probe);
    std::vector<Probe> probes(known.begin(), known.end());
    std::ranges::copy(RandomProbes(tree_.size(), kRandomLateProbes), std::back_inserter(probes));
    // The first state has no cycle before it, unless it is entered again.
    const int again = tree_.size();
    tree_.AddWaysBack(wanted_, subject_.startup);
    for (Probe& probe : probes) {
      if (probe.first == 0 && tree_.size() > again)
        probe.first = again + random_.Below(tree_.size() - again);
    }
    std::erase_if(probes, [](const Probe& probe) { return probe.first == 0; });
    for (size_t first = 0; first < probes.size() && !open.empty() && !effort_.stop.stop_requested();
         first += kLanes) {
      Lanes before(subject_.wanted.bits), early(subject_.wanted.inputs), late = early;
      const auto probe_in = [&](int lane) -> const Probe& {
        return probes[(first + lane) % probes.size()];
      };
      for (int lane = 0; lane < kLanes; ++lane) {
        const StateTree::Entry& entry = tree_[probe_in(lane).first];
        SetLane(tree_[entry.parent].state, lane, before);
        SetLane(entry.word, lane, early);
        SetLane(probe_in(lane).second, lane, late);
      }
      Lanes state;
      for (const Sum& sum : std::span(step_.relation).last(subject_.made.bits))
        state.push_back(sum.Of(before));
      std::erase_if(open, [&](const Fault& fault) {
        const Fault site = subject_.made.Site(fault);
        made_.Run(early, state, site);
        made_.Run(late, Lanes(made_.next()), site);
        if (made_.Alarm() == 0) return false;
        const Probe& probe = probe_in(std::countr_zero(made_.Alarm()));
        // A gate may read the flip-flop that it has spoilt before, and then act otherwise.
        if (!subject_.result.IsState(fault.gate) &&
            !made_.FindAlarm(subject_.startup, std::array{SequenceOf(probe)}, site))
          return false;
        tests[KeyOf(fault)] = probe;
        return true;
      });
    }
  }

  const Subject& subject_;
  const StateSpace& space_;
  const ProvedStep& step_;
  sat::Effort effort_;
  std::atomic<int>& open_;
  StateTree tree_;
  Machine wanted_;
  Machine made_;
  const NextState formula_;
  sat::TestGenerator generator_;  // It is given only states of the tree.
  std::set<FaultKey> judged_;     // The faults that it has.
  Random random_{2};
};

}  // namespace

void FindSequences(const Subject& subject, const StateSpace& space, const ProvedStep& step,
                   const sat::Effort& effort, const ProofControl& control, ProofProgress& progress,
                   Verdict& verdict) {
  SequenceSearch(subject, space, step, effort, control.threads, progress.faults)
      .Run(control.is_provisional, verdict);
}

}  // namespace tscgrid::clocked
