// Finds a word for each fault: by fault simulation of random words, and for the rest with a solver,
// each of whose examples is then simulated on all faults that are left.
#pragma once

#include <atomic>
#include <vector>

#include "common/circuit/fault.h"
#include "common/proof/sat/decomposition.h"
#include "common/proof/sat/region.h"

namespace tscgrid::sat {

// What a test must bring about, besides changing the faulty gate's output.
enum class TestGoal {
  kExcitation,  // Nothing more.
  kAlarm,       // The alarm, in a circuit with no false one.
  kEqualRails,  // The same in any circuit, which is slower. A false alarm tests most faults.
};

class TestGenerator {
 public:
  struct FaultState {
    Fault fault;
    Answer answer = Answer::kUnknown;  // To whether it has a test.
    int word = 0;                      // If so, the place of one in words().
  };

  // All three outlive the generator. The decomposition is needed only for kAlarm.
  TestGenerator(const Topology& topology, TestGoal goal, const Decomposition* decomposition,
                int threads, std::atomic<int>& open);

  // `encoding` says which words are applied.
  void Simulate(const Encoding& encoding, const std::vector<InputWord>& words,
                const std::stop_token& stop);

  // Asks about each open fault. With `gives_up`, it ends at the first that it cannot settle.
  void Solve(const Encoding& encoding, const Effort& effort, bool gives_up);

  // Gate by gate, as from FaultsOf.
  const std::vector<FaultState>& faults() const { return faults_; }
  const std::vector<InputWord>& words() const { return words_; }

 private:
  class FlipSimulator;

  // The sums that a flip must change, and the last net and the top level that can matter to them.
  struct Observation {
    std::vector<Equation> sums;
    Net last = 0;
    int top_level = INT32_MAX;
  };

  Observation Observe(Net gate) const;
  bool Matters(Net net, const Observation& observation) const;
  void Simulate(const Encoding& encoding, const Batch& batch, const std::stop_token& stop);
  Question QuestionFor(const Fault& fault, Region& region) const;

  const Topology& topology_;
  const TestGoal goal_;
  const Decomposition* const decomposition_;
  const int threads_;
  std::atomic<int>& open_;
  Random random_{1};
  std::vector<FaultState> faults_;
  std::vector<InputWord> words_;
};

}  // namespace tscgrid::sat
