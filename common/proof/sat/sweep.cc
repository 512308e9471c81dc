#include "common/proof/sat/sweep.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"

namespace tscgrid::sat {
namespace {

constexpr int kRandomBatches = 4;
constexpr size_t kMostExampleBatches = 64;
constexpr int kMergeConflicts = 1000;

// Old cones slow every answer down, so a solver is replaced once it has had both of these.
constexpr int kQuestionsPerSolver = 100;
constexpr size_t kVerticesPerSolver = 3000;

// `certificate`, unless it is null, gets the order of the nodes.
Encoding EncodeRules(const Specification& specification, const Rules& rules,
                     std::string* certificate) {
  Encoding encoding;
  Graph& graph = encoding.graph;
  for (int i = 0; i < specification.function.input_count(); ++i) graph.NewVariable();
  std::vector<Edge> free = graph.variables();
  if (specification.dont_care) {
    for (const Node& node : specification.dont_care->nodes) {
      free.push_back(graph.OfNode(node, free));
      if (certificate != nullptr && !node.fanins.empty())
        absl::StrAppend(certificate, "free ", node.name, "\n");
    }
  }
  if (specification.occurring)
    encoding.applied = graph.OfCover(*specification.occurring, graph.variables());
  for (int j = 0; j < specification.function.output_count(); ++j) {
    encoding.care.push_back(graph.And(
        rules.free_elsewhere ? encoding.applied : kAlways,
        specification.dont_care ? Not(free[specification.dont_care->outputs[j]]) : kAlways));
  }
  if (rules.care_words) {
    Edge any = kNever;
    for (const Edge care : encoding.care) any = graph.Or(any, care);
    encoding.applied = graph.And(encoding.applied, any);
  }
  return encoding;
}

class Sweeper {
 public:
  // Both outlive the sweeper.
  Sweeper(Graph& graph, const Effort& effort, std::string& certificate)
      : graph_(graph), effort_(effort), certificate_(certificate) {
    for (int i = 0; i < kRandomBatches; ++i)
      random_batches_.push_back({RandomBatch(graph.variables().size(), true, random_)});
    Merge(kNever);
    for (const Edge variable : graph.variables()) Merge(variable);
  }

  // Gives the edge of each net. `kind` starts each node's line of the certificate.
  std::vector<Edge> Add(const Netlist& netlist, absl::FunctionRef<bool(Net)> merging,
                        const char* kind) {
    // With so few inputs, the outputs are compared on every word.
    const bool merges = graph_.variables().size() > effort_.most_enumerated;
    std::vector<Edge> nets = graph_.variables();
    for (const Node& node : netlist.nodes) {
      if (questions_ > kQuestionsPerSolver && solver_->vertices() > kVerticesPerSolver) EndStep();
      const Edge own = graph_.OfNode(node, nets);
      const Edge edge =
          nets.emplace_back(merges && merging(static_cast<Net>(nets.size())) ? Merge(own) : own);
      if (!effort_.logs_proof) continue;
      absl::StrAppend(&certificate_, kind, " ", node.name,
                      edge == own ? "" : absl::StrCat(" ", LiteralOf(edge)), "\n");
    }
    return nets;
  }

  void EndStep() {
    if (solver_) certificate_ += std::move(*solver_).Finish();
    solver_.reset();
    questions_ = 0;
    // The next step has no proof of these, so it must find them again if it needs them.
    proved_.clear();
  }

 private:
  struct Simulation {
    Batch inputs;
    std::vector<Bits> values;  // By vertex, as far as they have been needed.
  };

  Bits ValueIn(Simulation& simulation, Edge edge) const {
    std::vector<Bits>& values = simulation.values;
    if (values.empty()) {
      values.resize(1);
      values.insert(values.end(), simulation.inputs.begin(), simulation.inputs.end());
    }
    while (std::ssize(values) <= edge / 2)
      values.push_back(graph_[static_cast<int>(values.size())].Apply(values));
    return ValueOf(edge, values);
  }

  bool LookAlike(Edge a, Edge b) {
    return std::all_of(example_batches_.rbegin(), example_batches_.rend(),
                       [&](Simulation& each) { return ValueIn(each, a) == ValueIn(each, b); });
  }

  void Remember(const InputWord& example) {
    const size_t slot = examples_ / Bits::kChunks % kMostExampleBatches;
    if (examples_++ % Bits::kChunks == 0) latest_examples_.clear();
    latest_examples_.push_back(example);
    example_batches_.resize(std::max(example_batches_.size(), slot + 1));
    example_batches_[slot].inputs = NeighboursOf(latest_examples_, random_);
    example_batches_[slot].values.clear();
  }

  Answer CanDiffer(Edge a, Edge b) {
    if (!solver_) solver_.emplace(graph_, effort_, false);
    ++questions_;
    const int conflicts = std::min(effort_.conflicts, kMergeConflicts);
    const Answer answer = solver_->Solve({a, Not(b)}, conflicts);
    return answer == Answer::kUnsatisfiable ? solver_->Solve({Not(a), b}, conflicts) : answer;
  }

  // An earlier edge that is proved equal, or else the same one.
  Edge Merge(Edge edge) {
    // A signal and its complement belong together, so each is taken as 0 on the first word.
    const int invert = ValueIn(random_batches_[0], edge).Get(0) ? 1 : 0;
    const Edge own = edge ^ invert;
    if (const auto known = proved_.find(own); known != proved_.end()) return known->second ^ invert;
    uint64_t hash = 0;
    for (Simulation& simulation : random_batches_) {
      for (const uint64_t chunk : ValueIn(simulation, own).chunks)
        hash = Random::Derive(hash, chunk);
    }
    std::vector<Edge>& alike = classes_[hash];
    if (std::ranges::count(alike, own) > 0) return edge;
    for (const Edge other : alike) {
      if (effort_.stop.stop_requested()) break;
      if (!LookAlike(own, other)) continue;
      const Answer answer = CanDiffer(own, other);
      if (answer == Answer::kUnsatisfiable) return (proved_[own] = other) ^ invert;
      if (answer == Answer::kUnknown) break;
      Remember(solver_->Example(random_));
      // With the oldest examples forgotten, one signal could go on meeting look-alikes for long.
      if (examples_ > kMostExampleBatches * Bits::kChunks && random_.Chance(0.3)) break;
    }
    alike.push_back(own);
    return edge;
  }

  Graph& graph_;
  const Effort& effort_;
  std::string& certificate_;
  Random random_{1};
  std::optional<Solver> solver_;
  int questions_ = 0;

  std::vector<Simulation> random_batches_;
  std::vector<Simulation> example_batches_;
  std::vector<InputWord> latest_examples_;
  size_t examples_ = 0;
  absl::flat_hash_map<uint64_t, std::vector<Edge>> classes_;  // By the values on the random words.
  absl::flat_hash_map<Edge, Edge> proved_;                    // In this step.
};

}  // namespace

Encoding EncodeRules(const Specification& specification, const Rules& rules) {
  return EncodeRules(specification, rules, nullptr);
}

Encoding EncodeNetlist(Encoding rules, const Topology& topology) {
  rules.nets = rules.graph.variables();
  for (const Node& node : topology.netlist().nodes)
    rules.nets.push_back(rules.graph.OfNode(node, rules.nets));
  return rules;
}

Sweep SweepAndCompare(const Specification& specification, const Rules& rules,
                      const Topology& topology, absl::FunctionRef<bool(Net)> also,
                      const Effort& effort, std::atomic<int>& open) {
  Sweep sweep;
  Encoding& encoding = sweep.encoding =
      EncodeRules(specification, rules, effort.logs_proof ? &sweep.certificate : nullptr);
  Sweeper sweeper(encoding.graph, effort, sweep.certificate);
  const Netlist function = InCanonicalOrder(specification.function);
  const std::vector<bool> live = NetsDriving(function, function.output_count());
  const std::vector<Edge> wanted = sweeper.Add(
      function, [&](Net net) { return live[net]; }, "spec");
  encoding.nets = sweeper.Add(
      topology.netlist(), [&](Net net) { return topology.DrivesOutput(net) || also(net); }, "net");
  sweeper.EndStep();

  // One enumeration serves all outputs. A solver does better with each alone.
  const bool together = encoding.graph.variables().size() <= effort.most_enumerated;
  std::vector<Question> questions;
  for (int j = 0; j < function.output_count(); ++j) {
    const Edge wrong =
        encoding.graph.Xor(wanted[function.outputs[j]], encoding.nets[topology.outputs()[j]]);
    questions.push_back({wrong, encoding.care[j]});
    if (effort.logs_proof) sweep.certificate += "output\n";
    if (together && j + 1 < function.output_count()) continue;
    const bool gave_up =
        std::ranges::count(sweep.wrong_outputs, Answer::kUnknown, &Outcome::answer) > 0;
    const Step step =
        Settle(encoding.graph, std::exchange(questions, {}), gave_up ? effort.AtMost(0) : effort);
    sweep.wrong_outputs.insert(sweep.wrong_outputs.end(), step.outcomes.begin(),
                               step.outcomes.end());
    sweep.certificate += step.proof;
    open -= static_cast<int>(step.outcomes.size());
  }
  return sweep;
}

}  // namespace tscgrid::sat
