// Two conventional fault simulators, to measure ours against. Both take a circuit with two rails
// and no false alarm, start from nothing for each circuit as a search would, and allocate nothing
// after their first call.
#pragma once

#include <cstdint>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/sim/word_set.h"

namespace tscgrid {

struct FaultCounts {
  int64_t silent_words = 0;  // Pairs of a gate output fault and a word.
  int untested_faults = 0;

  bool operator==(const FaultCounts&) const = default;
};

// One fault and one word at a time, with gates as table look-ups. Only output faults are injected,
// and input faults are inferred from them.
class SerialSimulator {
 public:
  enum class Method {
    kPaper,   // Every fault on every word, each with one wave over all the gates.
    kPruned,  // The wave starts at the fault, and a fault that the word does not excite is skipped.
  };

  SerialSimulator(const WordSet& words, Method method) : words_(words), method_(method) {}
  FaultCounts Evaluate(const Circuit& circuit);

 private:
  const WordSet& words_;
  const Method method_;
  std::vector<uint8_t> good_;
  std::vector<uint8_t> values_;
  std::vector<uint8_t> cares_;
  std::vector<uint8_t> tested_;  // By signal, a bit per fault.
};

// Parallel-pattern single-fault propagation: 64 words at a time, one fault of each local
// equivalence class, and only through its fan-out cone. No fault can be dropped once detected,
// since fault security needs every word.
class ParallelPatternSimulator {
 public:
  explicit ParallelPatternSimulator(const WordSet& words) : words_(words) {}
  FaultCounts Evaluate(const Circuit& circuit);

 private:
  struct Response {
    uint64_t alarm;
    uint64_t wrong;
  };

  void FindCones(const Circuit& circuit);
  Response Propagate(const Circuit& circuit, int gate, uint64_t faulty, int chunk);

  const WordSet& words_;
  std::vector<uint64_t> good_;
  std::vector<uint64_t> values_;
  std::vector<uint8_t> tested_;
  std::vector<uint8_t> reached_;
  // Gate i's cone and the outputs in it run from start i to start i + 1.
  std::vector<Signal> cones_;
  std::vector<int> cone_starts_;
  std::vector<int> outputs_;
  std::vector<int> output_starts_;
};

// The gates that flipping each gate in turn has to evaluate: the sum of their fan-out cones.
int64_t ConeWork(const Circuit& circuit);

}  // namespace tscgrid
