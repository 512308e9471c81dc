#include "server/coordinator/run_preparer.h"

#include <algorithm>
#include <utility>

#include "common/base/log.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/circuit_files.h"
#include "common/search/problem/library_digest.h"

namespace tscgrid {

absl::StatusOr<Preparation> Preparation::Of(const db::RunDefinition& definition,
                                            const std::stop_token& stop) {
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(definition.settings));
  ASSIGN_OR_RETURN(Specification specification,
                   ParseWithDigest("specification", definition.specification, definition.library));
  std::optional<Netlist> start;
  if (!definition.start_circuit.empty()) {
    ASSIGN_OR_RETURN(Specification parsed,
                     ParseSpecification("the starting circuit", definition.start_circuit,
                                        {.library = specification.library}));
    start = std::move(parsed.function);
  }
  Preparation preparation;
  ASSIGN_OR_RETURN(preparation.warm, StartFrom(std::move(specification), settings, start, stop));
  preparation.plain = FirstPlainSize(*preparation.warm.problem);
  if (preparation.warm.record) preparation.first = ToRow(*preparation.warm.record, 0);
  return preparation;
}

void Preparation::Complete(db::RunDefinition& definition) const {
  const Problem& problem = *warm.problem;
  definition.seed_circuit = problem.encoded_seed();
  definition.free_words = static_cast<int>(problem.prover().AppliedFreeWords());
  definition.caveats = problem.prover().Caveats();
  definition.compared_outputs = problem.ComparedOutputs();
  definition.preparing = false;
  definition.start_circuit.clear();
}

void Preparation::Complete(LiveRun& run) const {
  Complete(run.definition);
  run.plain = plain.cost;
  run.problem = warm.problem;
  run.EndStall();
  if (warm.record) run.NoteRecord(*warm.record);
}

bool RunPreparer::PrepareNext(const std::stop_token& stop) {
  MutexLock lock(state_.mutex);
  const LiveRuns& runs = state_.dispatcher.runs();
  const auto next = std::ranges::find_if(runs, [](const auto& entry) {
    return entry.second.running() && entry.second.definition.preparing;
  });
  if (next == runs.end()) return false;
  const db::RunId id = next->first;
  db::RunDefinition definition = next->second.definition;
  lock.unlock();

  const absl::StatusOr<Preparation> prepared = Preparation::Of(definition, stop);
  if (stop.stop_requested()) return false;
  const absl::Status stored = loader_.WithRun(id, [&](db::Store& store) {
    if (!prepared.ok())
      return ChangeRunState(state_, store, id, kStopped,
                            Printable(prepared.status().message(), 1000));
    MutexLock reading(state_.mutex);
    const db::RunTotals totals = state_.run(id).totals;
    reading.unlock();
    prepared->Complete(definition);
    RETURN_IF_ERROR(
        store.CompleteRun(id, definition, totals, ToRow(prepared->plain), prepared->first));
    Log({"run_prepared", {{"run", id}}}, "run ", id, " is prepared");
    reading.lock();
    prepared->Complete(state_.run(id));
    return absl::OkStatus();
  });
  return stored.ok();
}

}  // namespace tscgrid
