#include "common/search/problem/record.h"

#include <utility>

#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/paper/layout.h"
#include "common/search/seed/seed_choice.h"

namespace tscgrid {
namespace {

absl::Status Stopped() { return absl::CancelledError("the proof was called off"); }

}  // namespace

absl::StatusOr<Circuit> DecodeRecord(const Problem& problem, const Genotype& genotype) {
  ASSIGN_OR_RETURN(Circuit circuit, problem.strategy().Decode(genotype));
  if (circuit.total_gates() <= problem.strategy().most_gates()) return circuit;
  return BadInput("the circuit is over the limit of ", problem.strategy().most_gates(),
                  " gates for this search");
}

absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const ProofControl& control) {
  ASSIGN_OR_RETURN(const Circuit circuit, DecodeRecord(problem, genotype));
  return ProveRecord(problem, genotype, circuit, control);
}

absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const Circuit& decoded, const ProofControl& control) {
  ASSIGN_OR_RETURN(
      Specification written,
      ParseSpecification("result", WriteBlif(ToNetlist(decoded, problem.specification()))));
  Record record{.genotype = genotype, .netlist = std::move(written.function)};
  ASSIGN_OR_RETURN(record.verdict, problem.prover().Prove(record.netlist, control));
  if (record.verdict.too_deep) return BadInput("the circuit is too deep");
  if (record.verdict.refuted()) return BadInput("the prover finds that the circuit is not TSC");
  if (!record.verdict.tsc()) {
    return control.stop.stop_requested()
               ? Stopped()
               : Unsettled(record.verdict.unknown.Describe(record.netlist)[0]);
  }

  const int outputs = problem.specification().function.output_count();
  const double room = Layout::RoomFor(problem.seed(), problem.settings().address_bits);
  record.fitness = {1, 1, 1, (room - record.verdict.gates) / room};
  const CostModel& model = problem.cost_model();
  record.cost = model.Of(record.netlist);
  record.function_cost = problem.settings().rules.locked
                             ? model.Of(problem.seed())
                             : model.Of(record.netlist, NetsDriving(record.netlist, outputs));
  return record;
}

absl::StatusOr<Cost> ProvePlain(const Problem& problem, const std::string& encoded,
                                const std::stop_token& stop) {
  if (problem.settings().rules.locked || encoded == EncodePlain(problem.seed()))
    return problem.cost_model().Of(problem.seed());
  const absl::StatusOr<Circuit> circuit = CheckedPlain(problem.prover(), encoded, stop);
  if (circuit.ok()) return problem.cost_model().Of(*circuit);
  return stop.stop_requested() ? Stopped() : circuit.status();
}

}  // namespace tscgrid
