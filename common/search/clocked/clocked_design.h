// All that the islands of one clocked run share, and what its records are made by. Immutable.
#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <utility>

#include "common/cost/cost_model.h"
#include "common/proof/prover.h"
#include "common/search/clocked/coded_logic.h"
#include "common/search/sampled/setup.h"

namespace tscgrid {

class ClockedDesign {
 public:
  // `model` outlives the result.
  static absl::StatusOr<std::shared_ptr<const ClockedDesign>> For(const Prover& prover,
                                                                  const CostModel& model);

  const Prover& prover() const { return prover_; }
  const CostModel& model() const { return model_; }

  // The logic of the specification's own flip-flops, with no check bit: what lockstep would copy.
  const StateLayout& plain_layout() const { return plain_layout_.value(); }
  const Prover& plain_prover() const { return plain_prover_.value(); }
  const Circuit& plain_seed() const { return plain_seed_; }
  // Of its flip-flops and the clock's tree.
  Cost plain_overhead() const { return plain_overhead_; }

  // Null unless its states may be given other codes.
  const StateTable* table() const { return table_ ? &*table_ : nullptr; }
  StateCode NaturalCode(int check_bits) const;
  absl::StatusOr<StateLayout> LayoutFor(const StateCode& code) const;
  Cost OverheadOf(const StateLayout& layout) const;

  // For a search of the logic. Its seed may be replaced by any circuit that does as well.
  absl::StatusOr<SampledSetup> SetUp(const StateCode& code, const std::stop_token& stop = {}) const;

  // Takes untrusted bytes. The result may compute anything.
  absl::StatusOr<Netlist> Decode(const Genotype& genotype) const;
  Score ScoreOf(const Netlist& netlist) const { return {model_.Of(netlist), Depth(netlist)}; }
  int most_gates() const;

  ClockedDesign(Prover prover, const CostModel& model)
      : prover_(std::move(prover)), model_(model) {}

 private:
  absl::Status Prepare();
  StateMeaning meaning() const;
  absl::StatusOr<Specification> BoundLogic(const StateLayout& layout,
                                           const StateMeaning& meaning) const;

  const Prover prover_;
  const CostModel& model_;
  std::optional<StateLayout> plain_layout_;
  std::optional<Prover> plain_prover_;
  Circuit plain_seed_;
  Cost plain_overhead_;
  std::optional<StateTable> table_;
};

}  // namespace tscgrid
