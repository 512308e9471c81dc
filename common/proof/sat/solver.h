#pragma once

#include <cstdint>
#include <memory>
#include <stop_token>
#include <vector>

#include "common/base/random.h"
#include "common/proof/sat/graph.h"

namespace tscgrid::sat {

enum class Answer { kPossible, kImpossible, kUnknown };

// CaDiCaL on a graph that may keep growing. It is incremental, and is given only the cones that it
// is asked about.
class Solver {
 public:
  // `graph` outlives the solver. After `stop`, every answer is kUnknown.
  Solver(const Graph& graph, std::stop_token stop);
  ~Solver();

  // Whether all the edges can be true at once. Gives up after that many conflicts.
  Answer Solve(const std::vector<Edge>& edges, int conflicts);

  // After kPossible: how, as a '0' or '1' for each variable. Those that do not matter are random.
  InputWord Example(Random& random) const;

 private:
  struct Engine;

  int LiteralOf(Edge edge);

  const Graph& graph_;
  const std::stop_token stop_;
  std::unique_ptr<Engine> engine_;
};

// The same question, for a small graph of its own. With few variables, it tries them all.
Answer Decide(const Graph& graph, Edge edge, int conflicts, const std::stop_token& stop);

// 64 words for Graph::Simulate: this one, and others that differ from it in a place or two.
std::vector<uint64_t> NeighboursOf(const InputWord& word, Random& random);

// Up to 64 words from `first` on, repeated to fill the cases.
std::vector<uint64_t> CasesOf(const std::vector<InputWord>& words, size_t first);

InputWord WordOfCase(const std::vector<uint64_t>& inputs, int place);

}  // namespace tscgrid::sat
