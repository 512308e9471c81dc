// Delays that are quick enough to work out for each move. They are fitted to those of
// cells/delay_calculation.h around usual loads, and are seldom a tenth off along a path.
#pragma once

#include <array>
#include <vector>

#include "common/circuit/library.h"

namespace tscgrid {

// One value for each pair of edges, at 2 * output edge + input edge.
using EdgePairs = std::array<float, 4>;

// From one pin, as functions of the output's load and the pin's slew. The delay is hugely negative
// for a pair of edges that does not occur.
struct PinModel {
  EdgePairs delay{};
  EdgePairs delay_per_load{};
  EdgePairs delay_per_slew{};
  EdgePairs delay_per_both{};
  EdgePairs slew{};
  EdgePairs slew_per_load{};
  EdgePairs slew_per_slew{};
  float capacitance = 0;
};

class DelayModel {
 public:
  // `typical` is a small gate, and outlives the call only.
  DelayModel(const Library& library, const Cell& typical);

  // Of a gate, by its place in the library.
  const PinModel* PinsOf(int cell) const { return &pins_[first_pins_[cell]]; }
  float WireFor(int fanout) const {
    const int listed = std::min(fanout, static_cast<int>(wires_.size()) - 1);
    return wires_[listed] + static_cast<float>(fanout - listed) * wire_per_pin_;
  }

  // The slowest pin's, into that many typical pins, and midway between rise and fall.
  float DelayOf(int cell, int fanout) const;
  // What a femtofarad more adds to it.
  float ResistanceOf(int cell) const;

  float typical_capacitance() const { return typical_capacitance_; }

 private:
  PinModel Fit(const Cell& cell, int pin, const WireLoad& wire) const;
  float LoadFor(int fanout) const {
    return WireFor(fanout) + static_cast<float>(fanout) * typical_capacitance_;
  }

  std::vector<int> first_pins_;
  std::vector<PinModel> pins_;
  std::vector<float> wires_;  // By fan-out, its capacitance.
  float wire_per_pin_ = 0;
  float typical_capacitance_ = 0;
  float typical_slew_ = 0;
};

}  // namespace tscgrid
