#include "common/search/seed/seed_choice.h"

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/grouped_circuit.h"
#include "common/circuit/limits.h"
#include "common/proof/lock.h"
#include "common/search/checker/rails.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/moves/editor.h"
#include "common/search/seed/factoring.h"
#include "common/search/seed/seed.h"

namespace tscgrid {
namespace {

absl::StatusOr<Circuit> WithinLimit(Circuit seed) {
  if (seed.total_gates() <= kMaxPlainGates) return seed;
  return BadInput("the function has ", seed.total_gates(),
                  " two-input gates, which is over the limit of ", kMaxPlainGates);
}

absl::StatusOr<Circuit> LockedSeed(const Prover& prover) {
  const Netlist& given = prover.specification().function;
  if (Depth(given) > prover.rules().max_depth.value_or(INT32_MAX)) {
    return NoCircuit(absl::StrCat("the locked netlist already has a depth of ", Depth(given)));
  }
  if (const Library* const library = prover.specification().library.get()) {
    const CellFigures figures = MeasureCells(given, given.output_count(), *library);
    const Rules own{.max_delay = prover.rules().max_delay, .max_fanout = prover.rules().max_fanout};
    if (const std::vector<std::string> broken = BrokenLimits(figures, own); !broken.empty())
      return NoCircuit("in the locked netlist already " + broken[0]);
  }
  ASSIGN_OR_RETURN(Circuit circuit, ToLockedCircuit(prover.specification()));
  if (!prover.enumerates() || circuit.total_gates() > kMaxSeedGates)
    return WithinLimit(std::move(circuit));
  if (const std::optional<Fault> fault = FindUntestableFault(given, prover.applied()))
    return CannotLock(given, *fault, LockObstacle::kUntestable);
  if (const std::optional<Fault> fault = FindFaultBeyondTheRails(given, prover.applied()))
    return CannotLock(given, *fault, LockObstacle::kBeyondTheRails);
  return circuit;
}

}  // namespace

absl::StatusOr<Circuit> ChooseSeed(const Prover& prover, const CostModel& model,
                                   const std::optional<std::string>& encoded,
                                   const std::stop_token& stop) {
  if (prover.rules().locked) return LockedSeed(prover);
  if (encoded) {
    absl::StatusOr<Circuit> start =
        At("the starting circuit", CheckedPlain(prover, *encoded, stop));
    if (absl::IsResourceExhausted(start.status())) return NoCircuit(Message(start.status()));
    return start;
  }
  if (prover.enumerates()) {
    if (absl::StatusOr<Circuit> seed = MakeSeed(prover.specification(), prover.behaviour(), model);
        seed.ok())
      return seed;
  }
  const std::optional<Circuit> factored =
      FactorNetlist(prover.specification().function, kMaxGates - kMaxOutputs);
  if (!factored)
    return BadInput("the function is far over the limit of ", kMaxPlainGates, " two-input gates");
  return WithinLimit(Tidy(*factored));
}

absl::StatusOr<Circuit> CheckedPlain(const Prover& prover, const std::string& encoded,
                                     const std::stop_token& stop) {
  const Netlist& given = prover.specification().function;
  ASSIGN_OR_RETURN(Circuit circuit, DecodePlain({given.input_count(), given.output_count(), 0,
                                                 prover.specification().library != nullptr},
                                                encoded));
  if (circuit.total_gates() > kMaxPlainGates)
    return BadInput("it is over the limit of ", kMaxPlainGates, " gates");
  circuit = prover.specification().library != nullptr ? Compact({circuit}).logic : Tidy(circuit);
  const Truth right =
      prover.ComputesFunction(ToNetlist(TruePolarity(Tidy(circuit)), prover.specification()), stop);
  if (right == Truth::kNo) return BadInput("it does not compute the specified function");
  if (right == Truth::kUnknown) return Unsettled("whether it computes the specified function");
  return circuit;
}

}  // namespace tscgrid
