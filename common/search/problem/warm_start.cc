#include "common/search/problem/warm_start.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/proof/lock.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/mapping/mapped_codec.h"
#include "common/search/moves/editor.h"
#include "common/search/problem/setup.h"
#include "common/search/seed/factoring.h"

namespace tscgrid {
namespace {

constexpr const char* kStartingCircuit = "the starting circuit";

absl::StatusOr<Circuit> SeedFrom(Netlist netlist, const Netlist& given) {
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

// For a netlist that is proved to keep the locked gates, but may have them in any order and under
// any names. They give way to the given ones.
Netlist WithLockedGatesFirst(const Netlist& netlist, const Netlist& given) {
  Netlist result = given;
  std::vector<Net> places = MatchLockedNets(given, netlist);
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    if (places[net] >= 0) continue;
    Node node = netlist.NodeOf(net);
    for (Net& fanin : node.fanins) fanin = places[fanin];
    places[net] = result.Add(std::move(node));
  }
  for (const Net rail : std::span(netlist.outputs).last(2)) result.outputs.push_back(places[rail]);
  return result;
}

absl::StatusOr<Record> RecordOf(const Netlist& netlist, const Problem& problem,
                                const std::stop_token& stop) {
  ASSIGN_OR_RETURN(Verdict verdict, problem.prover().Prove(netlist, {.stop = stop}));
  // A result in gates is mapped, and then judged by the limits.
  const bool is_mapped = std::exchange(verdict.unmapped, {}).empty();
  if (!is_mapped) verdict.broken_limits.clear();
  if (!verdict.broken_limits.empty()) return BadInput(verdict.broken_limits[0]);
  if (verdict.too_deep) return BadInput("its depth of ", verdict.depth, " is over --max-depth");
  if (!verdict.refuted() && !verdict.tsc())
    return NoCircuit(Message(Unsettled(verdict.unknown.Describe(netlist)[0])));
  if (verdict.refuted()) {
    return BadInput("it is not TSC, and `tscgrid verify` says why; ",
                    "without its rails it could still serve as a seed");
  }
  const Circuit& seed = problem.seed();
  const Specification& specification = problem.specification();
  const Netlist ordered =
      seed.locked > 0 ? WithLockedGatesFirst(netlist, specification.function) : netlist;
  if (specification.library != nullptr && is_mapped) {
    ASSIGN_OR_RETURN(const MappedCircuit mapped, ToMappedCircuit(ordered, *specification.library));
    return ProveRecord(problem, EncodeMapped(mapped), {.stop = stop});
  }
  ASSIGN_OR_RETURN(Circuit circuit, ToLockedCircuit(ordered));
  const auto is_pin = [](LockRole role) { return role == LockRole::kPin; };
  if (std::ranges::count_if(circuit.roles, is_pin) != std::ranges::count_if(seed.roles, is_pin))
    return BadInput("it has gates of more than two inputs");
  circuit.locked = seed.locked;
  circuit.roles = seed.roles;
  circuit.parity = true;
  for (const Literal rail : std::span(circuit.outputs).last(2)) {
    circuit.checks.push_back(rail.signal());
    circuit.parity ^= rail.inverted();
  }
  circuit.outputs.resize(circuit.outputs.size() - 2);
  ASSIGN_OR_RETURN(const Genotype genotype, problem.strategy().Encode(circuit));
  return ProveRecord(problem, genotype, {.stop = stop});
}

// A sampled search takes a while to begin, so it is given its first record here.
std::optional<Record> FirstLargeRecord(const Problem& problem, const std::stop_token& stop) {
  const std::unique_ptr<Island> island = problem.strategy().NewIsland(0, stop);
  island->Advance(1);
  if (!island->best_score()) return std::nullopt;
  absl::StatusOr<Record> record = ProveRecord(problem, island->Best(), {.stop = stop});
  return record.ok() ? std::optional(*std::move(record)) : std::nullopt;
}

absl::StatusOr<WarmStart> Begin(Specification specification, const Settings& settings,
                                const std::optional<Netlist>& start, const std::stop_token& stop) {
  if (start && (start->is_clocked() || specification.function.is_clocked()))
    return BadInput("a search can start from a given circuit only if neither has flip-flops");
  const bool has_rails = start && start->output_count() > specification.function.output_count();
  std::optional<std::string> seed;
  if (start) {
    ASSIGN_OR_RETURN(const Circuit function,
                     At(kStartingCircuit, SeedFrom(*start, specification.function)));
    if (settings.rules.locked && !has_rails) {
      return BadInput("with --locked, ", kStartingCircuit, " must be a TSC one");
    }
    seed = EncodePlain(function);
  }
  WarmStart warm;
  ASSIGN_OR_RETURN(warm.problem, SetUpProblem(std::move(specification), settings, seed, stop));
  if (has_rails) {
    ASSIGN_OR_RETURN(warm.record, At(kStartingCircuit, RecordOf(*start, *warm.problem, stop)));
  } else if (warm.problem->is_sampled()) {
    warm.record = FirstLargeRecord(*warm.problem, stop);
  }
  return warm;
}

}  // namespace

absl::StatusOr<WarmStart> StartFrom(Specification specification, const Settings& settings,
                                    const std::optional<Netlist>& start,
                                    const std::stop_token& stop) {
  absl::StatusOr<WarmStart> warm = Begin(std::move(specification), settings, start, stop);
  if (stop.stop_requested() && !absl::IsInvalidArgument(warm.status()))
    return absl::CancelledError("the preparation was called off");
  return warm;
}

}  // namespace tscgrid
