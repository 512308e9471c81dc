#pragma once

#include <algorithm>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "common/base/random.h"
#include "common/proof/sat/graph.h"

namespace tscgrid::sat {

enum class Answer { kSatisfiable, kUnsatisfiable, kUnknown };

// Asks whether its edges can all be true at once.
using Question = std::vector<Edge>;

// What a question may take, and what must be kept of its answer.
struct Effort {
  int conflicts = 0;
  size_t most_enumerated = 0;  // With no more variables than this, every case is tried instead.
  bool logs_proof = false;
  std::stop_token stop;  // After it, every answer is kUnknown.

  Effort AtMost(int most) const {
    return {std::min(conflicts, most), most_enumerated, logs_proof, stop};
  }
};

// CaDiCaL on a graph that may keep growing. It is given only the cones that it is asked about.
class Solver {
 public:
  // `graph` outlives the solver. One that is `single_use` takes one question, and works harder on
  // it.
  Solver(const Graph& graph, const Effort& effort, bool single_use);
  ~Solver();

  Answer Solve(const Question& question, int conflicts);

  // After kSatisfiable: how, as a '0' or '1' for each variable. Those that do not matter are
  // random.
  InputWord Example(Random& random) const;

  // The "proof clauses" of a certificate, for every answer of kUnsatisfiable. It ends the solver's
  // use, and is empty unless the effort logs proofs.
  std::string Finish() &&;

  size_t vertices() const;

 private:
  struct Engine;

  int Load(Edge edge);

  const Graph& graph_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace tscgrid::sat
