// The life of a run. The workers' side of the class is in claims.cc.
#include "server/coordinator/coordinator.h"

#include <utility>

#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "proto/connection.h"

namespace tscgrid {

Coordinator::Coordinator(db::Store& store, Timing timing)
    : store_(store), dispatcher_(timing, NewIdentifier()) {}

absl::Status Coordinator::Load() {
  ASSIGN_OR_RETURN(const std::vector<db::Run> runs, store_.ListRuns());
  for (const db::Run& run : runs) {
    if (run.state == kRunning) RETURN_IF_ERROR(Revive(run.id).status());
  }
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const Problem>> Coordinator::Revive(db::RunId id) {
  const auto in_memory = [&]() -> std::shared_ptr<const Problem> {
    const std::lock_guard lock(mutex_);
    const auto run = dispatcher_.runs().find(id);
    return run == dispatcher_.runs().end() ? nullptr : run->second.problem;
  };
  if (auto problem = in_memory()) return problem;
  const std::lock_guard writing(writing_);
  if (auto problem = in_memory()) return problem;

  ASSIGN_OR_RETURN(db::Run stored, store_.LoadRun(id));
  const db::RunDefinition& definition = stored.definition;
  LiveRun run{.state = stored.state, .totals = stored.totals, .state_changed = SteadyNow()};
  ASSIGN_OR_RETURN(run.problem, At(absl::StrCat("run ", id),
                                   Problem::FromText(definition.specification, definition.settings,
                                                     definition.seed_circuit)));
  run.definition = std::move(stored.definition);
  if (stored.best) {
    run.best_gates = stored.best->gates;
    run.best_genotype = std::move(stored.best->genotype);
  }
  const std::lock_guard lock(mutex_);
  return dispatcher_.runs().emplace(id, std::move(run)).first->second.problem;
}

absl::StatusOr<db::RunId> Coordinator::StartRun(const std::string& name,
                                                const std::string& specification,
                                                const SettingValues& values) {
  RETURN_IF_ERROR(CheckLabel("the run's name", name));
  LiveRun run{.definition = {.name = name, .settings = WithSeed(values)}, .state = kRunning};
  db::RunDefinition& definition = run.definition;
  ASSIGN_OR_RETURN(run.problem, Problem::FromText(specification, definition.settings));
  const Problem& problem = *run.problem;
  definition.specification = WriteBlif(problem.specification());
  definition.seed_circuit = EncodePlain(problem.seed());
  definition.inputs = problem.specification().function.input_count();
  definition.outputs = problem.specification().function.output_count();
  definition.free_words = static_cast<int>(problem.prover().AppliedFreeWords());
  run.totals.plain_gates = problem.seed().Size();

  const std::lock_guard writing(writing_);
  ASSIGN_OR_RETURN(const db::RunId id, store_.AddRun(definition, run.totals.plain_gates));
  Log("run ", id, " (", name, ") started");
  const std::lock_guard lock(mutex_);
  dispatcher_.runs().emplace(id, std::move(run));
  return id;
}

absl::Status Coordinator::SetState(db::RunId id, const std::string& state,
                                   const std::string& reason) {
  RETURN_IF_ERROR(Revive(id).status());
  const std::lock_guard writing(writing_);
  {
    const std::lock_guard lock(mutex_);
    const auto run = dispatcher_.runs().find(id);
    if (run == dispatcher_.runs().end() || run->second.ended()) {
      return HasEnded(state) ? absl::OkStatus() : BadInput("run ", id, " has ended");
    }
    if (run->second.state == state) return absl::OkStatus();
  }
  RETURN_IF_ERROR(store_.SetRunState(id, state, reason));
  Log("run ", id, " is ", state, reason.empty() ? "" : " (" + reason + ")");
  const std::lock_guard lock(mutex_);
  LiveRun& run = dispatcher_.runs().at(id);
  run.state = state;
  run.state_changed = SteadyNow();
  run.unsaved = true;
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Coordinator::RunView>> Coordinator::ListRuns(
    std::optional<db::RunId> only) {
  // With writes held off, a run that shows as settled also shows its last record.
  const std::lock_guard writing(writing_);
  ASSIGN_OR_RETURN(std::vector<db::Run> runs, store_.ListRuns(only));
  std::vector<RunView> views;
  const std::lock_guard lock(mutex_);
  for (db::Run& stored : runs) {
    RunView& view = views.emplace_back(RunView{std::move(stored)});
    const auto live = dispatcher_.runs().find(view.stored.id);
    if (live == dispatcher_.runs().end()) continue;
    const LiveRun& run = live->second;
    view.stored.totals = run.totals;
    view.settling = dispatcher_.IsSettling(run, SteadyNow()) || (!run.running() && run.unsaved);
    view.island_count = run.map.islands();
  }
  return views;
}

std::vector<std::pair<db::WorkerId, db::Activity::Island>> Coordinator::IslandsOf(db::RunId id) {
  const std::lock_guard lock(mutex_);
  return dispatcher_.IslandsOf(id);
}

absl::Status Coordinator::Tick() {
  std::vector<std::pair<db::RunId, std::string>> finished;
  bool last_totals_due = false;
  {
    const std::scoped_lock lock(writing_, mutex_);
    dispatcher_.Tick(SteadyNow());
    for (const auto& [id, run] : dispatcher_.runs()) {
      if (!run.running()) {
        last_totals_due = last_totals_due || run.unsaved;
      } else if (const auto rule =
                     run.problem->settings().RuleMet(absl::Seconds(run.totals.search_seconds),
                                                     run.totals.evaluations, run.best_gates)) {
        finished.emplace_back(id, *rule);
      }
    }
  }
  for (const auto& [id, rule] : finished) RETURN_IF_ERROR(SetState(id, kFinished, rule));
  return last_totals_due ? Save() : absl::OkStatus();
}

absl::Status Coordinator::Save() {
  const std::lock_guard writing(writing_);
  std::unique_lock lock(mutex_);
  const db::Activity activity = dispatcher_.TakeActivity(SteadyNow());
  lock.unlock();
  absl::Status status = store_.Save(activity);
  lock.lock();
  if (!status.ok()) dispatcher_.ReturnActivity(activity);
  return status;
}

}  // namespace tscgrid
