// The life of a run.
#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/search/problem/setup.h"
#include "common/search/problem/warm_start.h"
#include "proto/limits.h"
#include "server/coordinator/coordinator.h"

namespace tscgrid {
namespace {

absl::Status CheckWeight(int64_t weight) {
  if (weight >= 1 && weight <= Coordinator::kMaxWeight) return absl::OkStatus();
  return BadInput("a run's weight is a whole number from 1 to ", Coordinator::kMaxWeight);
}

absl::StatusOr<WarmStart> Prepare(const Coordinator::NewRun& request, const SettingValues& values) {
  RETURN_IF_ERROR(CheckLabel("the run's name", request.name));
  RETURN_IF_ERROR(CheckWeight(request.weight));
  RETURN_IF_ERROR(CheckSpecificationSize("the specification", request.specification));
  RETURN_IF_ERROR(CheckSpecificationSize("the starting circuit", request.start_circuit));
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(values));
  ASSIGN_OR_RETURN(Specification specification,
                   ParseSpecification("specification", request.specification));
  std::optional<Netlist> start;
  if (!request.start_circuit.empty()) {
    ASSIGN_OR_RETURN(Specification parsed,
                     ParseSpecification("the starting circuit", request.start_circuit));
    start = std::move(parsed.function);
  }
  return StartFrom(std::move(specification), settings, start);
}

// The run's settings with `rules` for its stopping rules, counted from `totals`.
absl::StatusOr<SettingValues> Extended(SettingValues values, const SettingValues& rules,
                                       const db::RunTotals& totals) {
  for (const auto& [name, value] : rules) {
    if (!absl::c_linear_search(kStoppingRules, name)) {
      return BadInput("'", Printable(name), "' is not a stopping rule");
    }
  }
  ASSIGN_OR_RETURN(const Settings more, ParseSettings(rules));
  for (const char* name : kStoppingRules) values.erase(name);
  if (more.time) {
    values["time"] =
        absl::StrFormat("%.3fs", totals.search_seconds + absl::ToDoubleSeconds(*more.time));
  }
  if (more.evaluations) {
    values["evaluations"] = absl::StrCat(
        totals.evaluations + std::min(*more.evaluations, INT64_MAX - totals.evaluations));
  }
  if (more.stop_at_cost) values["stop-at-gates"] = absl::StrCat(ToGates(*more.stop_at_cost));
  return values;
}

}  // namespace

absl::Status Coordinator::Revive(db::RunId id) {
  const auto in_memory = [&] {
    const std::lock_guard lock(mutex_);
    return dispatcher_.runs().contains(id);
  };
  if (in_memory()) return absl::OkStatus();
  const std::lock_guard reviving(reviving_);
  std::unique_lock writing(writing_);
  if (in_memory()) return absl::OkStatus();
  ASSIGN_OR_RETURN(db::Run stored, store_.LoadRun(id));
  writing.unlock();

  const db::RunDefinition& definition = stored.definition;
  LiveRun run{.state = stored.state, .totals = stored.totals};
  ASSIGN_OR_RETURN(run.problem, At(absl::StrCat("run ", id),
                                   ProblemFromText(definition.specification, definition.settings,
                                                   definition.seed_circuit)));
  run.definition = std::move(stored.definition);
  run.rules = run.problem->settings();
  if (stored.best) {
    run.best = {FromGates(stored.best->gates), stored.best->depth};
    run.best_genotype = std::move(stored.best->genotype);
  }
  for (db::SavedEmigrant& emigrant : stored.last_emigrants) {
    run.map.RestoreEmigrant({std::move(emigrant.genotype), {emigrant.x, emigrant.y}});
  }
  run.state_changed = clock_();
  const std::scoped_lock lock(writing_, mutex_);
  dispatcher_.runs().emplace(id, std::move(run));
  return absl::OkStatus();
}

absl::Status Coordinator::WithRun(db::RunId id,
                                  const std::function<absl::Status(LiveRun&)>& change) {
  while (true) {
    RETURN_IF_ERROR(Revive(id));
    const std::lock_guard writing(writing_);
    std::unique_lock lock(mutex_);
    const auto run = dispatcher_.runs().find(id);
    if (run == dispatcher_.runs().end()) continue;
    lock.unlock();
    return change(run->second);
  }
}

absl::StatusOr<db::RunId> Coordinator::StartRun(const NewRun& request) {
  const SettingValues values = WithSeed(request.settings);
  ASSIGN_OR_RETURN(const WarmStart warm, Prepare(request, values));
  const Problem& problem = *warm.problem;
  const Netlist& function = problem.specification().function;
  LiveRun run{.problem = warm.problem,
              .definition = {.name = request.name,
                             .specification = WriteBlif(problem.specification()),
                             .settings = values,
                             .seed_circuit = problem.encoded_seed(),
                             .inputs = function.input_count(),
                             .outputs = function.output_count(),
                             .free_words = static_cast<int>(problem.prover().AppliedFreeWords()),
                             .weight = static_cast<int>(request.weight),
                             .is_private = request.is_private,
                             .mark = static_cast<int64_t>(NewIdentifier() >> 1),
                             .caveats = problem.prover().Caveats()},
              .rules = problem.settings(),
              .state = kRunning,
              .totals = {.plain_gates = ToGates(problem.cost_model().Of(problem.seed()))}};
  RETURN_IF_ERROR(CheckSpecificationSize("the specification", run.definition.specification));
  std::optional<db::Record> first;
  if (warm.record) {
    first = ToRow(*warm.record, 0);
    run.best = warm.record->score();
    run.best_genotype = first->genotype;
  }

  const std::lock_guard writing(writing_);
  ASSIGN_OR_RETURN(const db::RunId id,
                   store_.AddRun(run.definition, run.totals.plain_gates, first));
  Log({"run_started", {{"run", id}}}, "run ", id, " (", request.name, ") started");
  const std::lock_guard lock(mutex_);
  catalogue_[id] = {run.definition.mark, run.definition.is_private};
  dispatcher_.runs().emplace(id, std::move(run));
  return id;
}

absl::Status Coordinator::ChangeState(db::RunId id, LiveRun& run, const std::string& state,
                                      const std::string& reason) {
  RETURN_IF_ERROR(store_.SetRunState(id, state, reason));
  Log({"run_state", {{"run", id}}}, "run ", id, " is ", state,
      reason.empty() ? "" : " (" + reason + ")");
  const std::lock_guard lock(mutex_);
  run.state = state;
  run.state_changed = clock_();
  run.unsaved = true;
  return absl::OkStatus();
}

// A run's state, rules and weight change only under `writing_`, so that is enough to read them.
absl::Status Coordinator::SetState(db::RunId id, const std::string& state,
                                   const std::string& reason) {
  return WithRun(id, [&](LiveRun& run) {
    if (run.ended() && !HasEnded(state)) {
      return BadInput("run ", id, " has ended; `tscgrid run extend` sets it going again");
    }
    return run.ended() || run.state == state ? absl::OkStatus()
                                             : ChangeState(id, run, state, reason);
  });
}

absl::Status Coordinator::Extend(db::RunId id, const SettingValues& rules) {
  return WithRun(id, [&](LiveRun& run) {
    std::unique_lock lock(mutex_);
    ASSIGN_OR_RETURN(SettingValues values, Extended(run.definition.settings, rules, run.totals));
    lock.unlock();
    ASSIGN_OR_RETURN(const Settings settings, ParseSettings(values));
    RETURN_IF_ERROR(store_.SetRunSettings(id, values));
    Log({"run_extended", {{"run", id}}}, "run ", id, " is extended");
    lock.lock();
    run.definition.settings = std::move(values);
    run.rules = settings;
    run.state = kRunning;
    run.state_changed = clock_();
    return absl::OkStatus();
  });
}

absl::Status Coordinator::SetWeight(db::RunId id, int64_t weight) {
  RETURN_IF_ERROR(CheckWeight(weight));
  return WithRun(id, [&](LiveRun& run) {
    RETURN_IF_ERROR(store_.SetRunWeight(id, static_cast<int>(weight)));
    const std::lock_guard lock(mutex_);
    run.definition.weight = static_cast<int>(weight);
    return absl::OkStatus();
  });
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
    view.settling = dispatcher_.IsSettling(run, clock_()) ||
                    (!run.running() && (run.unsaved || claims_.Holds(live->first)));
    view.island_count = run.map.islands();
  }
  return views;
}

std::vector<std::pair<db::WorkerId, db::Activity::Island>> Coordinator::IslandsOf(db::RunId id) {
  const std::lock_guard lock(mutex_);
  return dispatcher_.IslandsOf(id);
}

bool Coordinator::IsPublic(db::RunId id) {
  const std::lock_guard lock(mutex_);
  return catalogue_.contains(id) && !catalogue_.at(id).is_private;
}

std::vector<MigrationEvent> Coordinator::RecentMigrations(db::RunId id) {
  const std::lock_guard lock(mutex_);
  const auto run = dispatcher_.runs().find(id);
  if (run == dispatcher_.runs().end()) return {};
  std::vector<MigrationEvent> recent;
  for (const MigrationEvent& migration : run->second.migrations) {
    if (clock_() - migration.time < 5 * dispatcher_.Interval()) recent.push_back(migration);
  }
  return recent;
}

}  // namespace tscgrid
