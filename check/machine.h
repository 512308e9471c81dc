// One cycle of a clocked network as logic, and its simulation.
//
//   stored -> reset? -> buffer -> the gates -> buffer -> reset? -> next
//
// The buffers have the faults of a flip-flop's output and data. The asynchronous reset has none.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "check/blif.h"

namespace tscgrid::check {

// For each of some nets, its value in 64 cases.
using Lanes = std::vector<uint64_t>;
inline constexpr uint64_t kAll = ~uint64_t{0};

struct Machine {
  struct Node {
    std::string name;
    std::vector<int> pins;
    Table table;
    bool is_gate = false;
  };
  // In the cases of `lanes`. Pin -1 is the output.
  struct Fault {
    int net;
    int pin;
    bool stuck_at;
    uint64_t lanes = kAll;
  };

  // `inputs` are the ports but the clock, and `states` all the flip-flops, each in the order that
  // they are to have. So are the network's outputs.
  Machine(const Network& network, const std::vector<std::string>& inputs,
          const std::vector<std::string>& states);

  // The outputs and then the next state. The faults are in the order of their nets.
  Lanes Run(const Lanes& words, const Lanes& state, const std::vector<Fault>& faults = {}) const;
  // From that: the cases in which the last two outputs are equal.
  uint64_t Alarm(const Lanes& response) const {
    return ~(response[outputs - 2] ^ response[outputs - 1]);
  }

  int inputs;
  int bits;
  int outputs;
  std::vector<Node> nets;  // The inputs, the stored bits, and then nodes, each after its pins.
  std::vector<int> ends;   // The outputs and then the next bits.
  std::vector<int> state_buffers;
  Lanes initial;  // 0 where there is none.
  bool has_initial_values = false;
  std::map<int, bool> resets;  // The asynchronous ones, with their levels.
  // By the name of a gate or flip-flop: on its output and then on each pin, stuck at 0 and at 1.
  std::map<std::string, std::vector<Fault>> faults;
};

// The port and the level that all the flip-flops' active edge goes to. The port is empty if they
// name none.
std::pair<std::string, bool> ClockOf(const Network& network);

}  // namespace tscgrid::check
