#pragma once

#include <vector>

#include "common/circuit/circuit.h"
#include "common/circuit/netlist.h"
#include "common/cost/cost.h"

namespace tscgrid {

inline constexpr int kGatesPerFlipFlop = 4;

// Says what circuits cost. A run has one model, which the search, the prover's records and the grid
// all use. Immutable. A circuit with its rails built must cost what its netlist does.
class CostModel {
 public:
  virtual ~CostModel() = default;

  // With the XORs that would fold its checks into two rails. The walk calls it for each move that
  // it simulates.
  virtual Cost Of(const Circuit& circuit) const = 0;

  // Of all its gates and flip-flops, or of those that drive the marked nets.
  Cost Of(const Netlist& netlist) const;
  Cost Of(const Netlist& netlist, const std::vector<bool>& nets) const;

  virtual Score ScoreOf(const Circuit& circuit) const;

  // Whether its units are those of area.h, and not gates.
  virtual bool is_area() const { return false; }

  // The unit of the search's temperatures and penalties, and its guess at a gate that is not built.
  double InGates(Cost cost) const {
    return static_cast<double>(cost.units()) / static_cast<double>(typical_gate_.units());
  }

 protected:
  explicit CostModel(Cost typical_gate) : typical_gate_(typical_gate) {}

 private:
  virtual Cost OfGate(const Node& gate) const = 0;
  virtual Cost OfFlipFlop(const FlipFlop& /*flip_flop*/) const {
    return kGatesPerFlipFlop * typical_gate_;
  }

  const Cost typical_gate_;
};

}  // namespace tscgrid
