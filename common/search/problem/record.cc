#include "common/search/problem/record.h"

#include <utility>

#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/cost/gate_count.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/search/clocked/clocked_design.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/mapping/baseline.h"
#include "common/search/mapping/cell_mapper.h"
#include "common/search/mapping/mapped_codec.h"
#include "common/search/paper/layout.h"
#include "common/search/seed/seed_choice.h"

namespace tscgrid {
namespace {

absl::Status Stopped() { return absl::CancelledError("the proof was called off"); }

PlainSize SizeOfMapped(const Problem& problem, const CellMapper& mapper,
                       const MappedCircuit& circuit) {
  const Specification& specification = problem.specification();
  const MappedCircuit plain = FunctionOf(circuit, specification.function.output_count());
  return {mapper.Of(plain), plain.instance_count(), MeasureBaseline(plain, specification, mapper)};
}

PlainSize SizeOfClocked(const Problem& problem, const Circuit& plain) {
  const ClockedDesign& design = *problem.clocked();
  const CellMapper* const cells = CellMapper::In(design.model());
  if (cells == nullptr) return {problem.PlainCost(plain), ToGates(design.model().Of(plain))};
  const MappedCircuit mapped = cells->Map(plain);
  const Netlist netlist =
      design.plain_layout().Attach(ToNetlist(mapped, design.plain_prover().specification(), false));
  return {problem.PlainCost(plain), mapped.instance_count(),
          MeasureClockedBaseline(netlist, *cells)};
}

PlainSize SizeOfPlain(const Problem& problem, const Circuit& plain) {
  if (problem.clocked() != nullptr) return SizeOfClocked(problem, plain);
  const CostModel& model = problem.cost_model();
  if (const CellMapper* const cells = CellMapper::In(model))
    return SizeOfMapped(problem, *cells, cells->Map(plain));
  return {model.Of(plain), ToGates(model.Of(plain))};
}

// With a library, nothing unless all its gates are cells.
std::optional<PlainSize> SizeOfFunction(const Problem& problem, const Netlist& netlist) {
  const CostModel& model = problem.cost_model();
  if (const CellMapper* const cells = CellMapper::In(model)) {
    const absl::StatusOr<MappedCircuit> mapped = ToMappedCircuit(netlist, cells->library());
    return mapped.ok() ? std::optional(SizeOfMapped(problem, *cells, *mapped)) : std::nullopt;
  }
  const Cost cost =
      model.Of(netlist, NetsDriving(netlist, problem.specification().function.output_count()));
  return PlainSize{cost, ToGates(cost)};
}

}  // namespace

absl::StatusOr<Candidate> DecodeRecord(const Problem& problem, const Genotype& genotype) {
  if (const ClockedDesign* const design = problem.clocked()) {
    ASSIGN_OR_RETURN(Netlist netlist, design->Decode(genotype));
    const Score score = design->ScoreOf(netlist);
    return Candidate{std::move(netlist), score};
  }
  ASSIGN_OR_RETURN(const Circuit circuit, problem.strategy().Decode(genotype));
  if (circuit.total_gates() > problem.strategy().most_gates()) {
    return BadInput("the circuit is over the limit of ", problem.strategy().most_gates(),
                    " gates for this search");
  }
  const Specification& specification = problem.specification();
  const CellMapper* const cells = CellMapper::In(problem.cost_model());
  if (cells == nullptr)
    return Candidate{ToNetlist(circuit, specification), problem.cost_model().ScoreOf(circuit)};
  ASSIGN_OR_RETURN(const MappedCircuit mapped, DecodeMapped(genotype, specification));
  return Candidate{ToNetlist(mapped, specification, problem.settings().rules.locked),
                   cells->ScoreOf(mapped)};
}

absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const ProofControl& control) {
  ASSIGN_OR_RETURN(const Candidate decoded, DecodeRecord(problem, genotype));
  return ProveRecord(problem, genotype, decoded, control);
}

absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const Candidate& decoded, const ProofControl& control) {
  ASSIGN_OR_RETURN(
      Specification written,
      ParseSpecification("result", WriteBlif(decoded.netlist),
                         {.exact_gates = true, .library = problem.specification().library}));
  Record record{.genotype = genotype, .netlist = std::move(written.function)};
  ASSIGN_OR_RETURN(record.verdict, problem.prover().Prove(record.netlist, control));
  if (record.verdict.too_deep) return BadInput("the circuit is too deep");
  if (!record.verdict.broken_limits.empty()) return BadInput(record.verdict.broken_limits[0]);
  const bool is_enough = record.verdict.Satisfies(problem.settings().rules);
  if (!is_enough && record.verdict.refuted())
    return BadInput("the prover finds that the circuit is not TSC");
  if (!is_enough) {
    return control.stop.stop_requested()
               ? Stopped()
               : Unsettled(record.verdict.unknown.Describe(record.netlist)[0]);
  }

  const double room = Layout::RoomFor(problem.seed(), problem.settings().address_bits);
  record.fitness = {1, 1, 1, (room - record.verdict.gates) / room};
  record.cost = problem.cost_model().Of(record.netlist);
  record.function = problem.settings().rules.locked || problem.clocked() != nullptr
                        ? FirstPlainSize(problem)
                        : SizeOfFunction(problem, record.netlist).value();
  return record;
}

TradeOff TradeOffOf(const Problem& problem, const Candidate& decoded) {
  const Specification& specification = problem.specification();
  if (specification.library == nullptr) return {decoded.score.cost, decoded.score.depth};
  const CellFigures figures =
      MeasureCells(decoded.netlist, specification.function.output_count(), *specification.library);
  return {decoded.score.cost, figures.delay.value_or(0)};
}

PlainSize FirstPlainSize(const Problem& problem) {
  const PlainSize seed = SizeOfPlain(problem, problem.seed());
  if (!problem.cost_model().is_area() || problem.clocked() != nullptr) return seed;
  return Smaller(seed, SizeOfFunction(problem, problem.specification().function).value_or(seed));
}

absl::StatusOr<PlainSize> ProvePlain(const Problem& problem, const std::string& encoded,
                                     const std::stop_token& stop) {
  if (problem.settings().rules.locked || encoded == EncodePlain(problem.seed()))
    return FirstPlainSize(problem);
  const absl::StatusOr<Circuit> circuit = CheckedPlain(
      problem.clocked() != nullptr ? problem.clocked()->plain_prover() : problem.prover(), encoded,
      stop);
  if (circuit.ok()) return SizeOfPlain(problem, *circuit);
  return stop.stop_requested() ? Stopped() : circuit.status();
}

}  // namespace tscgrid
