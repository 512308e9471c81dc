#include "server/coordinator/run_loader.h"

#include <utility>
#include <vector>

#include "common/base/log.h"
#include "common/base/status.h"
#include "common/search/problem/setup.h"

namespace tscgrid {

absl::Status ChangeRunState(GridState& grid, db::Store& store, db::RunId id,
                            const std::string& state, const std::string& reason) {
  RETURN_IF_ERROR(store.SetRunState(id, state, reason));
  Log({"run_state", {{"run", id}}}, "run ", id, " is ", state,
      reason.empty() ? "" : " (" + reason + ")");
  const MutexLock lock(grid.mutex);
  LiveRun& run = grid.run(id);
  run.state = state;
  run.state_changed = grid.clock();
  run.unsaved = true;
  return absl::OkStatus();
}

absl::Status RunLoader::LoadAll() {
  MutexLock writing(ordered_.mutex);
  ASSIGN_OR_RETURN(const std::vector<db::Run> runs, ordered_.store->ListRuns());
  writing.unlock();
  for (const db::Run& run : runs) {
    MutexLock lock(state_.mutex);
    state_.catalogue[run.id] = {run.definition.mark, run.definition.is_private, run.hidden};
    lock.unlock();
    absl::Status status = run.state == kRunning ? Load(run.id) : absl::OkStatus();
    if (absl::IsUnavailable(status)) return status;
    if (!status.ok()) Warn({"run_damaged", {{"run", run.id}}}, "skipping ", status.message());
  }
  return absl::OkStatus();
}

bool RunLoader::IsInMemory(db::RunId id) {
  const MutexLock lock(state_.mutex);
  return state_.FindRun(id) != nullptr;
}

absl::Status RunLoader::Load(db::RunId id) {
  if (IsInMemory(id)) return absl::OkStatus();
  const MutexLock loading(loading_);
  MutexLock writing(ordered_.mutex);
  if (IsInMemory(id)) return absl::OkStatus();
  ASSIGN_OR_RETURN(db::Run stored, ordered_.store->LoadRun(id));
  writing.unlock();

  const db::RunDefinition& definition = stored.definition;
  LiveRun run{.state = stored.state, .totals = stored.totals, .plain = PlainCostOf(stored)};
  const std::string name = absl::StrCat("run ", id);
  ASSIGN_OR_RETURN(run.rules, At(name, ParseSettings(definition.settings)));
  if (!definition.preparing) {
    ASSIGN_OR_RETURN(run.problem,
                     At(name, ProblemFromText(definition.specification, definition.settings,
                                              definition.seed_circuit, definition.library)));
  }
  run.definition = std::move(stored.definition);
  if (stored.best) {
    run.best = {TradeOffOf(*stored.best).cost, stored.best->depth};
    run.best_gates = stored.best->gates;
    run.best_genotype = std::move(stored.best->genotype);
  }
  for (const db::Record& point : stored.front) run.front.Add(TradeOffOf(point), {});
  for (db::SavedEmigrant& emigrant : stored.last_emigrants) {
    run.map.RestoreEmigrant({std::move(emigrant.genotype), {emigrant.x, emigrant.y}});
  }
  run.state_changed = state_.clock();
  writing.lock();
  const MutexLock lock(state_.mutex);
  if (!state_.catalogue.contains(id)) return db::NoSuchRun(id);  // It was deleted meanwhile.
  state_.dispatcher.runs().emplace(id, std::move(run));
  return absl::OkStatus();
}

absl::Status RunLoader::WithRun(db::RunId id,
                                const std::function<absl::Status(db::Store&)>& change) {
  while (true) {
    RETURN_IF_ERROR(Load(id));
    const MutexLock writing(ordered_.mutex);
    if (IsInMemory(id)) return change(*ordered_.store);
  }
}

}  // namespace tscgrid
