#include "common/proof/sat/step.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "common/proof/sat/algebra.h"
#include "common/proof/sat/words.h"

namespace tscgrid::sat {
namespace {

constexpr int kConflictsBeforeAlgebra = 1000;
// A term takes about this much less time than a conflict. A certificate allows no more in all.
constexpr int kTermsPerConflict = 60;
constexpr int64_t kMostTerms = 2'000'000;

// Only the cone of the open questions, numbered afresh so that its values lie close together.
class ConeSimulation {
 public:
  ConeSimulation(const Graph& graph, const std::vector<Question>& questions,
                 std::vector<Outcome>& outcomes)
      : graph_(graph), questions_(questions), outcomes_(outcomes), places_(graph.size()) {
    std::vector<Edge> roots;
    for (size_t i = 0; i < questions.size(); ++i) {
      if (std::ranges::count(questions[i], kNever) > 0) {
        outcomes[i].answer = Answer::kUnsatisfiable;
      } else {
        roots.insert(roots.end(), questions[i].begin(), questions[i].end());
      }
    }
    for (const int index : graph.ConeOf(roots)) {
      const Graph::Vertex& vertex = graph[index];
      places_[index] = static_cast<int>(vertices_.size());
      if (vertex.is_variable()) variables_.push_back(places_[index]);
      vertices_.push_back({Moved(vertex.a), Moved(vertex.b), vertex.is_xor});
    }
    values_.resize(vertices_.size());
  }

  size_t variables() const { return variables_.size(); }

  // Notes an example for each open question that has one among these cases.
  void Try(const Batch& batch) {
    for (size_t i = 0; i < variables_.size(); ++i) values_[variables_[i]] = batch[i];
    for (size_t i = 1; i < vertices_.size(); ++i) {
      if (!vertices_[i].is_variable()) values_[i] = vertices_[i].Apply(values_);
    }
    for (size_t i = 0; i < questions_.size(); ++i) {
      if (outcomes_[i].answer != Answer::kUnknown) continue;
      Bits all = Bits::All(true);
      for (const Edge edge : questions_[i]) all &= ValueOf(Moved(edge), values_);
      if (!all.Any()) continue;
      outcomes_[i].answer = Answer::kSatisfiable;
      for (const Edge variable : graph_.variables())
        outcomes_[i].example += values_[places_[variable / 2]].Get(all.First()) ? '1' : '0';
    }
  }

 private:
  Edge Moved(Edge edge) const { return 2 * places_[edge / 2] + edge % 2; }

  const Graph& graph_;
  const std::vector<Question>& questions_;
  std::vector<Outcome>& outcomes_;
  std::vector<int> places_;  // By vertex of the graph. Those outside the cone share the constant's.
  std::vector<Graph::Vertex> vertices_{1};
  std::vector<int> variables_;
  std::vector<Bits> values_;
};

}  // namespace

Step Settle(const Graph& graph, const std::vector<Question>& questions, const Effort& effort) {
  Step step{.outcomes = std::vector<Outcome>(questions.size())};
  ConeSimulation simulation(graph, questions, step.outcomes);
  const auto is_open = [](const Outcome& outcome) { return outcome.answer == Answer::kUnknown; };
  const auto any_open = [&] { return std::ranges::any_of(step.outcomes, is_open); };
  if (simulation.variables() <= effort.most_enumerated) {
    for (size_t i = 0; i * Bits::kCases < size_t{1} << simulation.variables() && any_open(); ++i) {
      if (effort.stop.stop_requested()) return step;
      simulation.Try(EnumeratedBatch(simulation.variables(), i));
    }
    for (Outcome& outcome : step.outcomes) {
      if (is_open(outcome)) outcome.answer = Answer::kUnsatisfiable;
    }
    if (effort.logs_proof) step.proof = "proof enumeration\n";
    return step;
  }
  Random random(0);
  simulation.Try(RandomBatch(simulation.variables(), true, random));
  if (!any_open()) return step;
  std::string by_algebra;
  Solver solver(graph, effort, std::ranges::count_if(step.outcomes, is_open) == 1);
  for (size_t i = 0; i < questions.size(); ++i) {
    Outcome& outcome = step.outcomes[i];
    if (!is_open(outcome)) continue;
    outcome.answer =
        solver.Solve(questions[i], std::min(effort.conflicts, kConflictsBeforeAlgebra));
    if (is_open(outcome) && effort.conflicts > kConflictsBeforeAlgebra) {
      const int64_t terms =
          std::min<int64_t>(int64_t{kTermsPerConflict} * effort.conflicts, kMostTerms);
      const std::optional<std::vector<int>> order =
          effort.stop.stop_requested() ? std::nullopt : RewriteToZero(graph, questions[i], terms);
      if (order && effort.logs_proof) {
        absl::StrAppend(&by_algebra, "algebra ", i);
        for (const int vertex : *order) absl::StrAppend(&by_algebra, " ", LiteralOf(2 * vertex));
        by_algebra += "\n";
      }
      outcome.answer = order
                           ? Answer::kUnsatisfiable
                           : solver.Solve(questions[i], effort.conflicts - kConflictsBeforeAlgebra);
    }
    if (is_open(outcome)) return step;
    if (outcome.answer == Answer::kSatisfiable) outcome.example = solver.Example(random);
  }
  step.proof = by_algebra + std::move(solver).Finish();
  return step;
}

}  // namespace tscgrid::sat
