// On any one word, a fault either flips its gate's output or does nothing. So a word tests it if it
// excites it, and the flip is seen.
#include "common/proof/sat/test_generation.h"

#include <functional>
#include <span>
#include <utility>

#include "common/base/parallel.h"
#include "common/proof/sat/wavefront.h"

namespace tscgrid::sat {
namespace {

Bits AppliedIn(const Encoding& encoding, const Batch& batch) {
  if (encoding.applied == kAlways) return Bits::All(true);
  std::vector<Bits> values(1);
  values.insert(values.end(), batch.begin(), batch.end());
  values.resize(encoding.graph.size());
  encoding.graph.Simulate(encoding.graph.ConeOf({&encoding.applied, 1}), values);
  return ValueOf(encoding.applied, values);
}

}  // namespace

// For one thread.
class TestGenerator::FlipSimulator {
 public:
  FlipSimulator(const TestGenerator& generator, const std::vector<Bits>& good)
      : generator_(generator),
        topology_(generator.topology_),
        good_(good),
        wavefront_(topology_),
        slots_(good.size(), -1) {}

  Bits Excitation(const Fault& fault) const {
    const Bits stuck = Bits::All(fault.stuck_at);
    if (!fault.pin) return stuck ^ good_[fault.gate];
    const std::span<const Net> fanins = topology_.Fanins(fault.gate);
    return good_[fault.gate] ^ topology_.EvaluatePins(fault.gate, [&](int pin) -> const Bits& {
      return pin == *fault.pin ? stuck : good_[fanins[pin]];
    });
  }

  // Where a flip of the gate changes one of the sums that see it.
  Bits Seen(Net gate) {
    const Observation observation = generator_.Observe(gate);
    const auto value = [&](Net net) -> const Bits& {
      return slots_[net] < 0 ? good_[net] : bad_[slots_[net]];
    };
    const auto change = [&](Net net, const Bits& to) {
      if (to == good_[net]) return false;
      slots_[net] = static_cast<int>(bad_.size());
      bad_.push_back(to);
      changed_.push_back(net);
      return true;
    };
    change(gate, ~good_[gate]);
    wavefront_.Run(
        gate, [&](Net net) { return generator_.Matters(net, observation); },
        [&](Net net) { return change(net, topology_.Evaluate(net, value)); });
    Bits seen;
    for (const Equation& sum : observation.sums) {
      Bits changes;
      for (const Net net : sum.nets) {
        if (slots_[net] >= 0) changes ^= value(net) ^ good_[net];
      }
      seen |= changes;
    }
    for (const Net net : changed_) slots_[net] = -1;
    changed_.clear();
    bad_.clear();
    return seen;
  }

 private:
  const TestGenerator& generator_;
  const Topology& topology_;
  const std::vector<Bits>& good_;
  Wavefront wavefront_;
  std::vector<int> slots_;  // By net, its place in `bad_` if it has changed.
  std::vector<Bits> bad_;
  std::vector<Net> changed_;
};

TestGenerator::TestGenerator(const Topology& topology, TestGoal goal,
                             const Decomposition* decomposition, int threads,
                             std::atomic<int>& open)
    : topology_(topology),
      goal_(goal),
      decomposition_(decomposition),
      threads_(threads),
      open_(open) {
  for (Net gate = topology.first_node(); gate < topology.size(); ++gate) {
    if (!topology.IsGate(gate)) continue;
    for (const Fault& fault : FaultsOf(topology.netlist(), gate)) faults_.push_back({fault});
  }
  open_ = static_cast<int>(faults_.size());
}

TestGenerator::Observation TestGenerator::Observe(Net gate) const {
  if (goal_ == TestGoal::kExcitation) return {{{{gate}}}, gate};
  if (goal_ == TestGoal::kEqualRails || Contains(decomposition_->splitting_nodes, gate))
    return {{RailsDiffer(topology_)}, topology_.size()};
  Observation observation{decomposition_->SumsSeeing({&gate, 1}), 0, 0};
  for (const int window : decomposition_->windows_of[gate]) {
    const NetSet& nets = decomposition_->windows[window].equation.nets;
    observation.last = std::max(observation.last, nets.back());
    observation.top_level = std::max(observation.top_level, topology_.TopLevel(nets));
  }
  return observation;
}

bool TestGenerator::Matters(Net net, const Observation& observation) const {
  return (net <= observation.last && topology_.TopLevel({&net, 1}) <= observation.top_level) ||
         (goal_ == TestGoal::kAlarm && decomposition_->feeds_remainder[net]);
}

void TestGenerator::Simulate(const Encoding& encoding, const std::vector<InputWord>& words,
                             const std::stop_token& stop) {
  for (size_t first = 0; first < words.size() && open_ > 0; first += Bits::kCases)
    Simulate(encoding, BatchOf(std::span(words).subspan(first)), stop);
}

void TestGenerator::Simulate(const Encoding& encoding, const Batch& batch,
                             const std::stop_token& stop) {
  constexpr size_t kFaultsPerTask = 512;
  std::vector<FaultState*> open;
  for (FaultState& state : faults_) {
    if (state.answer == Answer::kUnknown) open.push_back(&state);
  }
  const std::vector<Bits> good = topology_.Simulate(batch);
  const Bits applied = AppliedIn(encoding, batch);
  Bits false_alarms;
  if (goal_ == TestGoal::kEqualRails)
    false_alarms = ~(good[topology_.rails()[0]] ^ good[topology_.rails()[1]]);

  std::vector<Bits> tests(open.size());
  ParallelFor(threads_, (open.size() + kFaultsPerTask - 1) / kFaultsPerTask, [&](size_t task) {
    FlipSimulator simulator(*this, good);
    Net flipped = -1;
    Bits seen;
    for (size_t i = task * kFaultsPerTask; i < std::min(open.size(), (task + 1) * kFaultsPerTask);
         ++i) {
      if (stop.stop_requested()) return;
      const Fault& fault = open[i]->fault;
      const Bits excited = simulator.Excitation(fault) & applied;
      if (excited.Any() && std::exchange(flipped, fault.gate) != fault.gate)
        seen = simulator.Seen(fault.gate);
      tests[i] = ((excited & seen) ^ false_alarms) & applied;
    }
  });

  Bits used;
  std::vector<int> word_of(Bits::kCases);
  for (size_t i = 0; i < open.size(); ++i) {
    if (!tests[i].Any()) continue;
    if (!(tests[i] & used).Any()) {
      used.Set(tests[i].First(), true);
      word_of[tests[i].First()] = static_cast<int>(words_.size());
      words_.push_back(WordIn(batch, tests[i].First()));
    }
    open[i]->answer = Answer::kSatisfiable;
    open[i]->word = word_of[(tests[i] & used).First()];
    --open_;
  }
}

Question TestGenerator::QuestionFor(const Fault& fault, Region& region) const {
  Graph& graph = region.graph();
  absl::flat_hash_map<Net, Edge> bad = {{fault.gate, Not(region.Value(fault.gate))}};
  const auto pins_of = [&](Net net) {
    std::vector<Edge> pins;
    for (const Net fanin : topology_.Fanins(net))
      pins.push_back(bad.contains(fanin) ? bad.at(fanin) : region.Value(fanin));
    return pins;
  };
  Edge faulty = fault.stuck_at ? kAlways : kNever;
  if (fault.pin) {
    std::vector<Edge> pins = pins_of(fault.gate);
    pins[*fault.pin] = faulty;
    faulty = graph.OfCover(topology_.netlist().NodeOf(fault.gate).cover, pins);
  }
  const Edge excited = graph.Xor(faulty, region.Value(fault.gate));

  const Observation observation = Observe(fault.gate);
  Wavefront(topology_).Run(
      fault.gate, [&](Net net) { return Matters(net, observation); },
      [&](Net net) {
        const Edge value = graph.OfCover(topology_.netlist().NodeOf(net).cover, pins_of(net));
        return value != region.Value(net) && bad.emplace(net, value).second;
      });
  Edge seen = kNever;
  for (const Equation& sum : observation.sums) {
    Edge changes = kNever;
    for (const Net net : sum.nets) {
      if (bad.contains(net))
        changes = graph.Xor(changes, graph.Xor(bad.at(net), region.Value(net)));
    }
    seen = graph.Or(seen, changes);
  }
  if (goal_ != TestGoal::kEqualRails) return {region.applied(), excited, seen};
  const Edge false_alarm = region.Violation(RailsDiffer(topology_));
  return {region.applied(), graph.Xor(false_alarm, graph.And(excited, seen))};
}

// A round asks about a fixed number of faults, so that what is found does not depend on the number
// of threads. They are far apart, since an example often tests a fault's neighbours too.
void TestGenerator::Solve(const Encoding& encoding, const Effort& effort, bool gives_up) {
  Effort unlogged = effort;
  unlogged.logs_proof = false;
  std::vector<FaultState*> waiting;
  for (FaultState& state : faults_) waiting.push_back(&state);
  const auto is_open = [](const FaultState* state) { return state->answer == Answer::kUnknown; };
  while (!effort.stop.stop_requested()) {
    std::erase_if(waiting, std::not_fn(is_open));
    if (waiting.empty()) return;
    std::vector<FaultState*> round;
    const size_t count = std::min<size_t>(waiting.size(), Bits::kChunks);
    for (size_t i = count; i > 0; --i) {
      const auto place =
          waiting.begin() + static_cast<ptrdiff_t>(i * (waiting.size() + round.size()) / count - 1);
      round.push_back(*place);
      waiting.erase(place);
    }
    std::vector<Answer> answers(count);
    std::vector<InputWord> examples(count);
    const uint64_t seed = random_.Bits();
    ParallelFor(threads_, count, [&](size_t i) {
      Region region(encoding);
      const Question question = QuestionFor(round[i]->fault, region);
      Solver solver(region.graph(), unlogged, true);
      answers[i] = solver.Solve(question, effort.conflicts);
      Random random(Random::Derive(seed, i));
      if (answers[i] == Answer::kSatisfiable) examples[i] = solver.Example(random);
    });
    std::vector<InputWord> found;
    for (size_t i = 0; i < count; ++i) {
      if (answers[i] == Answer::kSatisfiable) found.push_back(std::move(examples[i]));
      if (answers[i] != Answer::kUnsatisfiable) continue;
      round[i]->answer = answers[i];
      --open_;
    }
    // An example counts only once simulation has confirmed it.
    if (!found.empty()) Simulate(encoding, NeighboursOf(found, random_), effort.stop);
    if (gives_up && std::ranges::any_of(round, is_open)) return;
  }
}

}  // namespace tscgrid::sat
