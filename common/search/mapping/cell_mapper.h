// The cost model of a run with a library: a circuit costs the area of its cover.
#pragma once

#include <memory>

#include "common/cost/cost_model.h"
#include "common/search/mapping/mapped_circuit.h"
#include "common/search/mapping/pattern_table.h"

namespace tscgrid {

// The cheapest two-rail checker cell, which is two like halves.
struct TwoRailForm {
  bool ors_first = false;  // A half is an AND of ORs, and not an OR of ANDs.
  bool inverts = false;
  int price = 0;  // Of both, in kTypicalPrice.
  int levels = 0;
  float delay = 0;
  float capacitance = 0;  // Of one pin.
};

class CellMapper final : public CostModel {
 public:
  // Fails, saying what it lacks, if the library cannot build a checker.
  static absl::StatusOr<std::shared_ptr<const CellMapper>> For(
      std::shared_ptr<const Library> library);
  // Null if it is another model.
  static const CellMapper* In(const CostModel& model) {
    return dynamic_cast<const CellMapper*>(&model);
  }

  CellMapper(std::shared_ptr<const Library> library, std::span<const int> usable);

  const Library& library() const { return *library_; }
  const DelayModel& delays() const { return delays_; }
  const PatternTable& patterns() const { return patterns_; }
  const TwoRailForm& two_rail() const { return two_rail_; }
  // Of an XOR in a checker's tree.
  int xor_levels() const { return patterns_.any_xor().levels; }
  float xor_delay() const {
    return static_cast<float>(xor_levels()) * delays_.DelayOf(patterns_.any_xor().cell, 1);
  }

  // The cells for a circuit that has two rails, or no checks. `origins`, unless it is null, gets
  // the gate whose flip each instance's faults amount to.
  MappedCircuit Map(const Circuit& circuit, std::vector<Signal>* origins = nullptr) const;
  // The same plain circuit with polarities that are good for its cover.
  Circuit ChoosePolarities(const Circuit& plain) const;

  using CostModel::Of;
  Cost Of(const Circuit& circuit) const override { return Of(Map(circuit)); }
  Cost Of(const MappedCircuit& circuit) const;
  Score ScoreOf(const Circuit& circuit) const override { return ScoreOf(Map(circuit)); }
  Score ScoreOf(const MappedCircuit& circuit) const { return {Of(circuit), circuit.Depth()}; }
  bool is_area() const override { return true; }

 private:
  Cost OfGate(const Node& gate) const override;
  Cost OfFlipFlop(const FlipFlop& flip_flop) const override;
  TwoRailForm MeasureTwoRail(bool ors_first, bool inverts) const;

  const std::shared_ptr<const Library> library_;
  const DelayModel delays_;
  const PatternTable patterns_;
  TwoRailForm two_rail_;
};

}  // namespace tscgrid
