#include "common/search/problem/warm_start.h"

#include <utility>
#include <vector>

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/search/blocks/duplication.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/problem/setup.h"
#include "common/search/seed/factoring.h"

namespace tscgrid {
namespace {

constexpr const char* kStartingCircuit = "the starting circuit";

absl::StatusOr<Circuit> FunctionOf(Netlist netlist, const Netlist& given) {
  if (netlist.input_count() != given.input_count() ||
      (netlist.output_count() != given.output_count() &&
       netlist.output_count() != given.output_count() + 2)) {
    return BadInput("expected ", Counted(given.input_count(), "input"), " and ",
                    Counted(given.output_count(), "output"), ", with or without two rails");
  }
  netlist.outputs.resize(given.output_count());
  const std::optional<Circuit> circuit = FactorNetlist(netlist, kMaxGates - kMaxOutputs);
  if (!circuit) return BadInput("it is over the limit of ", kMaxGates - kMaxOutputs, " gates");
  return Tidy(*circuit);
}

absl::StatusOr<Record> RecordOf(const Netlist& netlist, const Problem& problem) {
  ASSIGN_OR_RETURN(const Verdict verdict, problem.prover().Prove(netlist));
  if (verdict.too_deep) return BadInput("its depth of ", verdict.depth, " is over --max-depth");
  if (!verdict.refuted() && !verdict.tsc())
    return NoCircuit(Message(Unsettled(verdict.unknown.Describe(netlist)[0])));
  if (verdict.refuted()) {
    return BadInput("it is not TSC, and `tscgrid verify` says why; ",
                    "without its rails it could still serve as a seed");
  }
  if (verdict.wide_gates > 0) return BadInput("it has gates of more than two inputs");
  ASSIGN_OR_RETURN(Circuit circuit, ToLockedCircuit(netlist));
  circuit.locked = problem.seed().locked;
  circuit.parity = true;
  for (const Literal rail : std::span(circuit.outputs).last(2)) {
    circuit.checks.push_back(rail.signal());
    circuit.parity ^= rail.inverted();
  }
  circuit.outputs.resize(circuit.outputs.size() - 2);
  ASSIGN_OR_RETURN(const Genotype genotype, problem.strategy().Encode(circuit));
  return ProveRecord(problem, genotype);
}

// Preparing a large circuit may use up a short search's time, so it is given its first record here.
// Duplication wins where the outputs are few and no narrow cut parts the gates.
std::optional<Record> FirstLargeRecord(const Problem& problem) {
  const std::unique_ptr<Island> island = problem.strategy().NewIsland(0);
  island->Advance(1);
  std::vector<Genotype> starts;
  if (!problem.settings().rules.locked &&
      problem.seed().total_gates() <= tuning::kMostDuplicatedGates) {
    const Circuit twice = Duplicate(problem.seed());
    const absl::StatusOr<Genotype> genotype = problem.strategy().Encode(twice);
    if (genotype.ok() && Beats(Score{problem.cost_model().Of(twice)}, island->best_score()))
      starts.push_back(*genotype);
  }
  if (island->best_score()) starts.push_back(island->Best());
  for (const Genotype& start : starts) {
    if (absl::StatusOr<Record> record = ProveRecord(problem, start); record.ok())
      return *std::move(record);
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<WarmStart> StartFrom(Specification specification, const Settings& settings,
                                    const std::optional<Netlist>& start) {
  const bool has_rails = start && start->output_count() > specification.function.output_count();
  std::optional<std::string> seed;
  if (start) {
    ASSIGN_OR_RETURN(const Circuit function,
                     At(kStartingCircuit, FunctionOf(*start, specification.function)));
    if (settings.rules.locked && !has_rails) {
      return BadInput("with --locked, ", kStartingCircuit, " must be a TSC one");
    }
    seed = EncodePlain(function);
  }
  WarmStart warm;
  ASSIGN_OR_RETURN(warm.problem, SetUpProblem(std::move(specification), settings, seed));
  if (has_rails) {
    ASSIGN_OR_RETURN(warm.record, At(kStartingCircuit, RecordOf(*start, *warm.problem)));
  } else if (warm.problem->by_blocks()) {
    warm.record = FirstLargeRecord(*warm.problem);
  }
  return warm;
}

}  // namespace tscgrid
