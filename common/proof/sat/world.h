// A specification as a formula over its inputs, to which netlists can be added and compared.
#pragma once

#include <optional>
#include <set>
#include <stop_token>
#include <vector>

#include "common/circuit/specification.h"
#include "common/proof/sat/solver.h"

namespace tscgrid::sat {

// Random applied words, some mostly zeros or mostly ones. There are fewer where those are rare.
std::vector<InputWord> RandomWords(const Specification& specification, const Rules& rules,
                                   int count);

// For one thread.
class World {
 public:
  struct Finding {
    Answer answer = Answer::kUnknown;
    InputWord word;  // If it is possible.
  };

  // `specification` outlives the world. Each question may take `conflicts`.
  World(const Specification& specification, const Rules& rules, int conflicts,
        const std::stop_token& stop);

  Graph& graph() { return graph_; }
  Edge applied() const { return applied_; }
  Edge Care(int output) const { return care_[output]; }

  // The edge of each net. Where `merging` says so, a net that can be proved equal to an earlier one
  // gets that one's edge. Two forms of one multiplier defeat a solver that is asked about their
  // outputs, but not one that works its way up through the signals that they have in common.
  std::vector<Edge> Add(const Netlist& netlist, const std::vector<bool>& merging);

  // The edge of each output of the specification.
  std::vector<Edge> AddFunction();

  Finding Ask(const std::vector<Edge>& edges);

  // For each target, whether an applied word makes it true. Random words settle most, and each of
  // the solver's examples is tried on all that are left. Those after the first kUnknown stay
  // unknown.
  std::vector<Answer> Reach(const std::vector<Edge>& targets, std::set<InputWord>& witnesses);

  // Of every vertex, in the lowest bit.
  std::vector<uint64_t> ValuesOn(const InputWord& word) const;

 private:
  // 64 words, and each vertex's values on them.
  struct Batch {
    std::vector<uint64_t> inputs;
    std::vector<uint64_t> values;
  };

  Edge Merge(Edge edge);
  bool LookAlike(Edge a, Edge b);

  const Specification& specification_;
  const Rules rules_;
  const int conflicts_;
  Random random_{1};
  Graph graph_;
  Solver solver_;
  Edge applied_ = kAlways;
  std::vector<Edge> care_;

  std::vector<Batch> random_batches_;
  std::vector<Batch> example_batches_;
  size_t examples_ = 0;
  absl::flat_hash_map<uint64_t, std::vector<Edge>> classes_;  // By the values on the random words.
  absl::flat_hash_map<Edge, Edge> merged_;
};

}  // namespace tscgrid::sat
