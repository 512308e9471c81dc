#include "common/search/clocked/clocked_design.h"

#include <algorithm>
#include <utility>

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/search/clocked/code_choice.h"
#include "common/search/clocked/coded_registers.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/encoding/encodings.h"
#include "common/search/mapping/mapped_codec.h"
#include "common/search/mapping/unmapping.h"
#include "common/search/options/tuning.h"
#include "common/search/sampled/prepared_seed.h"
#include "common/search/seed/factoring.h"
#include "common/search/seed/seed_choice.h"

namespace tscgrid {
namespace {

// Where each output is free, from conditions as ConditionsFor gives them.
Netlist FreedomUnder(Netlist conditions) {
  for (const Net specified : std::vector(conditions.outputs.begin() + 1, conditions.outputs.end()))
    conditions.outputs.push_back(
        conditions.Add({absl::StrCat("free ", conditions.outputs.size()), {specified}, {{"0"}}}));
  conditions.outputs.erase(conditions.outputs.begin(),
                           conditions.outputs.begin() + conditions.output_count() / 2 + 1);
  return conditions;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const ClockedDesign>> ClockedDesign::For(const Prover& prover,
                                                                        const CostModel& model) {
  auto design = std::make_shared<ClockedDesign>(prover, model);
  RETURN_IF_ERROR(design->Prepare());
  return design;
}

absl::Status ClockedDesign::Prepare() {
  // Room for check bits.
  constexpr int kSpare = 2;
  const Netlist& function = prover_.specification().function;
  if (function.input_count() + kSpare > kMaxInputs ||
      function.output_count() + function.flip_flop_count() + kSpare > kMaxOutputs)
    return BadInput("with its flip-flops, the circuit is over the limit of ", kMaxInputs - kSpare,
                    " inputs, or of as many outputs");
  ASSIGN_OR_RETURN(plain_layout_,
                   LayoutFor({std::vector(function.flip_flops.size(), StateCode::kSelfChecked)}));
  ASSIGN_OR_RETURN(Specification logic, BoundLogic(plain_layout(), {}));
  plain_prover_.emplace(std::move(logic), Rules{.locked = prover_.rules().locked});
  ASSIGN_OR_RETURN(plain_seed_, prover_.rules().locked
                                    ? ToLockedCircuit(plain_prover().specification())
                                    : ChooseSeed(plain_prover(), model_, std::nullopt, {}));
  plain_overhead_ = OverheadOf(plain_layout());
  if (!prover_.clocked()->state_space().closure_proof)
    return NoCircuit("the solver could not settle which states the design can reach");
  if (!prover_.rules().locked) table_ = StateTable::Of(prover_.specification(), *prover_.clocked());
  // Each fault of a checked circuit is tried on each word of each state.
  const double gates = tuning::kCheckedGatesPerPlainGate * plain_seed_.gate_count();
  if (table_ && 6 * gates * gates * table_->size() * (std::ssize(table_->next[0]) / 64.0 + 1) >
                    tuning::kMostRecodedProofWork)
    table_.reset();
  return absl::OkStatus();
}

// Locked logic for states that never occur could not be tested.
StateMeaning ClockedDesign::meaning() const {
  const Rules& rules = prover_.rules();
  return {rules.locked && rules.accepts_untested ? nullptr : &prover_.clocked()->state_space(),
          table()};
}

StateCode ClockedDesign::NaturalCode(int check_bits) const {
  return tscgrid::NaturalCode(prover_.specification(), *prover_.clocked(), prover_.rules().locked,
                              check_bits);
}

absl::StatusOr<StateLayout> ClockedDesign::LayoutFor(const StateCode& code) const {
  return StateLayout::Of(prover_.specification(), prover_.rules().locked, CellMapper::In(model_),
                         code);
}

Cost ClockedDesign::OverheadOf(const StateLayout& layout) const {
  Netlist nothing{.inputs = std::vector<std::string>(layout.logic_inputs())};
  nothing.outputs.assign(prover_.specification().function.outputs.size() + layout.bits().size(),
                         nothing.Add({}));
  return model_.Of(layout.Attach(std::move(nothing)));
}

absl::StatusOr<Specification> ClockedDesign::BoundLogic(const StateLayout& layout,
                                                        const StateMeaning& meaning) const {
  Specification logic = LogicFor(layout, meaning);
  if (logic.library != nullptr && prover_.rules().locked) {
    ASSIGN_OR_RETURN(logic.function, BindToCells(std::move(logic.function), *logic.library));
  }
  return logic;
}

absl::StatusOr<SampledSetup> ClockedDesign::SetUp(const StateCode& code,
                                                  const std::stop_token& stop) const {
  if (code.is_recoded() && (!table_ || std::ssize(code.codes) != table_->size()))
    return BadInput("the genotype's codes do not fit the states");
  ASSIGN_OR_RETURN(StateLayout layout, LayoutFor(code));
  ASSIGN_OR_RETURN(Specification logic, BoundLogic(layout, meaning()));
  // Logic that reads a wide parity is hard to prove right, and seldom smaller.
  const Netlist conditions =
      ConditionsFor(layout, meaning(), layout.logic_inputs() <= kMaxEnumeratedInputs);
  logic.dont_care = FreedomUnder(conditions);
  Rules rules = prover_.rules();
  rules.care_words = true;
  Prover prover(std::move(logic), rules);
  PreparedSeed seed;
  ASSIGN_OR_RETURN(seed.circuit, rules.locked ? ToLockedCircuit(prover.specification())
                                              : ChooseSeed(prover, model_, std::nullopt, stop));
  if (absl::StatusOr<PreparedSeed> tested =
          rules.locked ? PrepareSeed(seed.circuit, prover, stop) : seed;
      tested.ok()) {
    seed = *std::move(tested);
  } else if (!rules.accepts_untested) {
    return tested.status();
  }
  const CellMapper* const cells = CellMapper::In(model_);
  std::vector<InputWord> words = SampleWords(layout, meaning(), *prover_.clocked());
  std::shared_ptr<const Registers> registers =
      NewRegisters(std::move(layout), prover_, words, cells);
  words.insert(words.end(), seed.witnesses.begin(), seed.witnesses.end());
  return SampledSetup{
      cells != nullptr && !rules.locked ? cells->ChoosePolarities(seed.circuit) : seed.circuit,
      Compact({FactorNetlist(conditions, INT32_MAX).value()}).logic,
      std::move(words),
      std::move(prover),
      model_,
      nullptr,
      std::move(registers)};
}

// Twins for single gates quadruple the logic, which has a tree of XORs for its check bits.
int ClockedDesign::most_gates() const {
  return std::min(kMaxGates, 6 * plain_seed_.total_gates() +
                                 20 * static_cast<int>(plain_seed_.outputs.size()) + 64);
}

absl::StatusOr<Netlist> ClockedDesign::Decode(const Genotype& genotype) const {
  ASSIGN_OR_RETURN(const CodedGenotype decoded, CodedGenotype::Decode(genotype));
  ASSIGN_OR_RETURN(const StateLayout layout, LayoutFor(decoded.code));
  ASSIGN_OR_RETURN(const Specification logic, BoundLogic(layout, {}));
  const bool is_locked = prover_.rules().locked;
  const auto too_large = [&] {
    return BadInput("the circuit is over the limit of ", most_gates(), " gates for this search");
  };
  if (logic.library != nullptr) {
    ASSIGN_OR_RETURN(const MappedCircuit mapped, DecodeMapped(decoded.logic, logic));
    if (mapped.instance_count() > 2 * most_gates()) return too_large();
    return layout.Attach(ToNetlist(mapped, logic, is_locked));
  }
  Circuit locked;
  if (is_locked) {
    ASSIGN_OR_RETURN(locked, ToLockedCircuit(logic));
  }
  BitReader reader(decoded.logic);
  if (reader.Read(8) != kWholeEncoding)
    return BadInput("this is not the genotype of a circuit with rails");
  ASSIGN_OR_RETURN(
      Circuit circuit,
      ReadCircuit({layout.logic_inputs(), logic.function.output_count(), locked.locked}, reader));
  if (!reader.AtEnd() || circuit.checks.size() != 2)
    return BadInput("the genotype has the wrong length, or no rails");
  if (circuit.total_gates() > most_gates()) return too_large();
  circuit.roles = locked.roles;
  if (is_locked && !KeepsLocked(circuit, locked))
    return BadInput("the genotype changes the locked circuit");
  return layout.Attach(ToNetlist(circuit, logic));
}

}  // namespace tscgrid
