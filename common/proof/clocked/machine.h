// Simulates transition logic, on 64 cases at once.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/base/random.h"
#include "common/circuit/test_set.h"
#include "common/proof/clocked/transition_logic.h"

namespace tscgrid::clocked {

// For each input or bit, its value in each of the cases.
using Lanes = std::vector<uint64_t>;
inline constexpr int kLanes = 64;
inline constexpr uint64_t kAllLanes = ~uint64_t{0};

// With that word in every case.
Lanes LanesOf(const InputWord& word);
InputWord WordIn(std::span<const uint64_t> lanes, int lane);
void SetLane(const InputWord& word, int lane, Lanes& lanes);

class Machine {
 public:
  // `logic` outlives it.
  explicit Machine(const TransitionLogic& logic);

  const TransitionLogic& logic() const { return logic_; }

  // `site` is from TransitionLogic::Site.
  void Run(std::span<const uint64_t> inputs, std::span<const uint64_t> state,
           const std::optional<Fault>& site = std::nullopt);

  // These are of the last run.
  const Lanes& outputs() const { return outputs_; }
  const Lanes& next() const { return next_; }
  uint64_t Alarm() const { return ~(outputs_.end()[-2] ^ outputs_.back()); }

  State Step(const InputWord& word, const State& state);
  // Where every test starts: after one cycle of reset from its initial values, or else at those.
  State FirstState(const Startup& startup);

  // The first of the sequences on which the fault raises the alarm.
  std::optional<int> FindAlarm(const Startup& startup, std::span<const Sequence> sequences,
                               const Fault& site);

 private:
  // A node of up to two pins, as the terms 1, a, b and ab of an XOR.
  struct Operation {
    Net a = 0;
    Net b = 0;
    int terms = -1;  // Negative for any other node.
  };

  uint64_t ValueOf(Net net, int stuck_pin, uint64_t stuck) const;
  void Evaluate(Net begin, Net end);

  const TransitionLogic& logic_;
  std::vector<Operation> operations_;  // By net.
  Lanes values_;
  Lanes outputs_;
  Lanes next_;
};

// Random inputs, cycle after cycle. Some cases change them at once and others hardly ever, and few
// hold the reset.
class Stimulus {
 public:
  // Both outlive it.
  Stimulus(const Startup& startup, Random& random);

  const Lanes& Next();

 private:
  const Startup& startup_;
  Random& random_;
  Lanes usual_;
  Lanes inputs_;
};

}  // namespace tscgrid::clocked
