#include "common/proof/sat/solver.h"

#include <algorithm>
#include <array>
#include <cadical.hpp>
#include <mutex>
#include <utility>

namespace tscgrid::sat {

struct Solver::Engine final : CaDiCaL::Terminator {
  explicit Engine(std::stop_token token) : stop(std::move(token)) {
    // Its constructor writes to a global table of options.
    static std::mutex constructing;
    const std::lock_guard lock(constructing);
    cadical = std::make_unique<CaDiCaL::Solver>();
    // Most questions take a few conflicts, and their variables are needed again.
    for (const char* option : {"elim", "lucky", "walk", "compact"}) cadical->set(option, 0);
    cadical->set("quiet", 1);
    cadical->connect_terminator(this);
    Add({-1});
  }

  bool terminate() override { return stop.stop_requested(); }

  void Add(std::initializer_list<int> clause) const {
    for (const int literal : clause) cadical->add(literal);
    cadical->add(0);
  }

  const std::stop_token stop;
  std::unique_ptr<CaDiCaL::Solver> cadical;
  absl::flat_hash_map<int, int> variables = {{0, 1}};  // By vertex.
  int questions = 0;
};

Solver::Solver(const Graph& graph, std::stop_token stop) : graph_(graph), stop_(std::move(stop)) {}

Solver::~Solver() = default;

int Solver::LiteralOf(Edge edge) {
  absl::flat_hash_map<int, int>& variables = engine_->variables;
  const auto literal = [&](Edge of) {
    return of % 2 == 0 ? variables.at(of / 2) : -variables.at(of / 2);
  };
  for (std::vector<int> path = {edge / 2}; !path.empty();) {
    const int top = path.back();
    const Graph::Vertex& vertex = graph_[top];
    if (!variables.contains(vertex.a / 2) || !variables.contains(vertex.b / 2)) {
      path.push_back(variables.contains(vertex.a / 2) ? vertex.b / 2 : vertex.a / 2);
      continue;
    }
    path.pop_back();
    const int y = static_cast<int>(variables.size()) + 1;
    if (!variables.emplace(top, y).second || vertex.a == kNever) continue;
    const int a = literal(vertex.a);
    const int b = literal(vertex.b);
    if (vertex.is_xor) {
      for (const int sign : {1, -1}) {
        engine_->Add({-y, sign * a, sign * b});
        engine_->Add({y, sign * a, -sign * b});
      }
    } else {
      engine_->Add({-y, a});
      engine_->Add({-y, b});
      engine_->Add({y, -a, -b});
    }
  }
  return literal(edge);
}

Answer Solver::Solve(const std::vector<Edge>& edges, int conflicts) {
  if (std::count(edges.begin(), edges.end(), kNever) > 0) return Answer::kImpossible;
  if (stop_.stop_requested()) return Answer::kUnknown;
  // Old cones slow every answer down, so a crowded solver is replaced now and then.
  if (engine_ == nullptr || (engine_->questions > 100 && engine_->variables.size() > 3000)) {
    engine_ = std::make_unique<Engine>(stop_);
  }
  ++engine_->questions;
  std::vector<int> literals;
  for (const Edge edge : edges) literals.push_back(LiteralOf(edge));
  for (const int literal : literals) engine_->cadical->assume(literal);
  engine_->cadical->limit("conflicts", conflicts);
  const int result = engine_->cadical->solve();
  return result == 10 ? Answer::kPossible : result == 20 ? Answer::kImpossible : Answer::kUnknown;
}

InputWord Solver::Example(Random& random) const {
  InputWord word;
  for (const Edge variable : graph_.variables()) {
    const auto known = engine_->variables.find(variable / 2);
    word += (known != engine_->variables.end() ? engine_->cadical->val(known->second) > 0
                                               : random.Chance(0.5))
                ? '1'
                : '0';
  }
  return word;
}

Answer Decide(const Graph& graph, Edge edge, int conflicts, const std::stop_token& stop) {
  constexpr size_t kMostEnumerated = 14;
  constexpr std::array<uint64_t, 6> kWithinCases = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                    0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                    0xffff0000ffff0000, 0xffffffff00000000};
  const size_t count = graph.variables().size();
  if (edge == kNever || count > kMostEnumerated)
    return Solver(graph, stop).Solve({edge}, conflicts);
  std::vector<uint64_t> inputs(count);
  std::vector<uint64_t> values;
  for (uint64_t first = 0; first < uint64_t{1} << count; first += 64) {
    for (size_t i = 0; i < count; ++i) inputs[i] = i < 6 ? kWithinCases[i] : 0 - (first >> i & 1);
    values.clear();
    graph.Simulate(inputs, values);
    if (ValueOf(edge, values) != 0) return Answer::kPossible;
  }
  return Answer::kImpossible;
}

std::vector<uint64_t> NeighboursOf(const InputWord& word, Random& random) {
  std::vector<uint64_t> inputs = CasesOf({word}, 0);
  for (int place = 1; place < 64 && !word.empty(); ++place) {
    for (int flips = 1 + place % 3; flips > 0; --flips)
      inputs[random.Below(word.size())] ^= uint64_t{1} << place;
  }
  return inputs;
}

std::vector<uint64_t> CasesOf(const std::vector<InputWord>& words, size_t first) {
  std::vector<uint64_t> inputs(words[0].size());
  for (size_t place = 0; place < 64; ++place) {
    const InputWord& word = words[(first + place) % words.size()];
    for (size_t i = 0; i < word.size(); ++i) inputs[i] |= uint64_t{word[i] == '1'} << place;
  }
  return inputs;
}

InputWord WordOfCase(const std::vector<uint64_t>& inputs, int place) {
  InputWord word;
  for (const uint64_t input : inputs) word += (input >> place & 1) != 0 ? '1' : '0';
  return word;
}

}  // namespace tscgrid::sat
