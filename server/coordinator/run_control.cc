#include "server/coordinator/run_control.h"

#include <algorithm>
#include <thread>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/blif_writer.h"
#include "common/search/problem/library_digest.h"
#include "proto/limits.h"
#include "server/coordinator/run_preparer.h"

namespace tscgrid {
namespace {

absl::Status CheckWeight(int64_t weight) {
  if (weight >= 1 && weight <= RunControl::kMaxWeight) return absl::OkStatus();
  return BadInput("a run's weight is a whole number from 1 to ", RunControl::kMaxWeight);
}

absl::StatusOr<db::RunDefinition> Define(const RunControl::NewRun& request,
                                         const Settings& settings) {
  RETURN_IF_ERROR(CheckLabel("the run's name", request.name));
  RETURN_IF_ERROR(CheckWeight(request.weight));
  RETURN_IF_ERROR(
      CheckSpecificationSize("the specification", request.specification, request.library));
  RETURN_IF_ERROR(CheckSpecificationSize("the starting circuit", request.start_circuit));
  ASSIGN_OR_RETURN(const Specification specification,
                   ParseWithDigest("specification", request.specification, request.library));
  db::RunDefinition definition{.name = request.name,
                               .specification = WriteBlif(specification),
                               .settings = WithSeed(request.settings),
                               .inputs = specification.function.port_count(),
                               .outputs = specification.function.output_count(),
                               .weight = static_cast<int>(request.weight),
                               .is_private = request.is_private,
                               .mark = static_cast<int64_t>(NewIdentifier() >> 1),
                               .preparing = true,
                               .start_circuit = request.start_circuit,
                               .library = request.library,
                               .flip_flops = specification.function.flip_flop_count()};
  // Queries read these two, so each has one form.
  if (definition.settings.erase("front") > 0 && settings.front)
    definition.settings["front"] = "true";
  definition.settings.erase("library");
  if (specification.library != nullptr)
    definition.settings["library"] = specification.library->name();
  RETURN_IF_ERROR(
      CheckSpecificationSize("the specification", definition.specification, definition.library));
  return definition;
}

absl::StatusOr<Preparation> PrepareWithin(const db::RunDefinition& definition,
                                          absl::Duration patience) {
  std::stop_source impatience;
  const std::jthread timer([&](const std::stop_token& done) {
    if (Rest(done, patience)) impatience.request_stop();
  });
  if (patience == absl::ZeroDuration()) impatience.request_stop();
  return Preparation::Of(definition, impatience.get_token());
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
  RETURN_IF_ERROR(more.CheckTarget(values.contains("library")));
  for (const char* name : kStoppingRules) values.erase(name);
  if (more.time) {
    values["time"] =
        absl::StrFormat("%.3fs", totals.search_seconds + absl::ToDoubleSeconds(*more.time));
  }
  if (more.evaluations) {
    values["evaluations"] = absl::StrCat(
        totals.evaluations + std::min(*more.evaluations, INT64_MAX - totals.evaluations));
  }
  if (more.stop_at_gates) values["stop-at-gates"] = absl::StrCat(*more.stop_at_gates);
  if (more.stop_at_area) values["stop-at-area"] = rules.at("stop-at-area");
  if (more.stop_after_stall) values[kStallRule] = rules.at(kStallRule);
  return values;
}

}  // namespace

absl::StatusOr<db::RunId> RunControl::Start(const NewRun& request) {
  LiveRun run{.state = kRunning};
  ASSIGN_OR_RETURN(run.rules, ParseSettings(request.settings));
  ASSIGN_OR_RETURN(run.definition, Define(request, run.rules));
  const absl::StatusOr<Preparation> prepared = PrepareWithin(run.definition, patience_);
  if (!prepared.ok() && !absl::IsCancelled(prepared.status())) return prepared.status();
  if (prepared.ok()) prepared->Complete(run);
  const std::optional<db::Record> first = prepared.ok() ? prepared->first : std::nullopt;

  const MutexLock writing(ordered_.mutex);
  ASSIGN_OR_RETURN(
      const db::RunId id,
      ordered_.store->AddRun(run.definition, prepared.ok() ? ToRow(prepared->plain) : db::Plain(),
                             first));
  Log({"run_started", {{"run", id}}}, "run ", id, " (", request.name, ") started");
  const MutexLock lock(state_.mutex);
  state_.catalogue[id] = {run.definition.mark, run.definition.is_private};
  state_.dispatcher.runs().emplace(id, std::move(run));
  return id;
}

absl::Status RunControl::SetState(db::RunId id, const std::string& state,
                                  const std::string& reason) {
  return loader_.WithRun(id, [&](db::Store& store) {
    MutexLock lock(state_.mutex);
    const std::string before = state_.run(id).state;
    lock.unlock();
    if (HasEnded(before) && !HasEnded(state)) {
      return BadInput("run ", id, " has ended; `tscgrid run extend` sets it going again");
    }
    return HasEnded(before) || before == state ? absl::OkStatus()
                                               : ChangeRunState(state_, store, id, state, reason);
  });
}

absl::Status RunControl::Extend(db::RunId id, const SettingValues& rules) {
  return loader_.WithRun(id, [&](db::Store& store) {
    MutexLock lock(state_.mutex);
    ASSIGN_OR_RETURN(SettingValues values,
                     Extended(state_.run(id).definition.settings, rules, state_.run(id).totals));
    lock.unlock();
    ASSIGN_OR_RETURN(const Settings settings, ParseSettings(values));
    RETURN_IF_ERROR(store.SetRunSettings(id, values));
    Log({"run_extended", {{"run", id}}}, "run ", id, " is extended");
    lock.lock();
    LiveRun& run = state_.run(id);
    run.definition.settings = std::move(values);
    run.rules = settings;
    run.state = kRunning;
    run.EndStall();
    run.state_changed = state_.clock();
    return absl::OkStatus();
  });
}

absl::Status RunControl::SetWeight(db::RunId id, int64_t weight) {
  RETURN_IF_ERROR(CheckWeight(weight));
  return loader_.WithRun(id, [&](db::Store& store) {
    RETURN_IF_ERROR(store.SetRunWeight(id, static_cast<int>(weight)));
    const MutexLock lock(state_.mutex);
    state_.run(id).definition.weight = static_cast<int>(weight);
    return absl::OkStatus();
  });
}

absl::StatusOr<GridState::Listing> RunControl::ListingOf(db::RunId id) {
  const MutexLock lock(state_.mutex);
  const auto listed = state_.catalogue.find(id);
  if (listed == state_.catalogue.end()) return db::NoSuchRun(id);
  return listed->second;
}

absl::Status RunControl::Rename(db::RunId id, const std::string& name) {
  RETURN_IF_ERROR(CheckLabel("the run's name", name));
  if (name.empty()) return BadInput("the run's new name is empty");
  const MutexLock writing(ordered_.mutex);
  RETURN_IF_ERROR(ListingOf(id).status());
  return ordered_.store->SetRunName(id, name);
}

absl::Status RunControl::SetHidden(db::RunId id, bool hidden) {
  const MutexLock writing(ordered_.mutex);
  RETURN_IF_ERROR(ListingOf(id).status());
  RETURN_IF_ERROR(ordered_.store->SetRunHidden(id, hidden));
  const MutexLock lock(state_.mutex);
  state_.catalogue.at(id).hidden = hidden;
  return absl::OkStatus();
}

// Memory goes first here. A commit that fails may yet have happened, and no batch of activity could
// be saved that names a run which is gone.
absl::Status RunControl::Delete(db::RunId id) {
  const MutexLock writing(ordered_.mutex);
  RETURN_IF_ERROR(ListingOf(id).status());
  MutexLock lock(state_.mutex);
  const LiveRun* const live = state_.FindRun(id);
  const bool is_running = live != nullptr && live->running();
  lock.unlock();
  if (is_running) RETURN_IF_ERROR(ChangeRunState(state_, *ordered_.store, id, kStopped, ""));
  lock.lock();
  state_.dispatcher.Forget(id);
  lock.unlock();
  RETURN_IF_ERROR(ordered_.store->DeleteRun(id));
  Log({"run_deleted", {{"run", id}}}, "run ", id, " is deleted");
  lock.lock();
  state_.catalogue.erase(id);
  return absl::OkStatus();
}

absl::Status RunControl::Tick() {
  const MutexLock writing(ordered_.mutex);
  MutexLock lock(state_.mutex);
  state_.dispatcher.Tick(state_.clock());
  std::vector<std::pair<db::RunId, std::string>> due;
  for (const auto& [id, run] : state_.dispatcher.runs()) {
    const std::optional<std::string> rule =
        run.rules.RuleMet(absl::Seconds(run.totals.search_seconds), run.totals.evaluations,
                          CostOf(run.best), absl::Seconds(run.totals.stall_seconds()));
    if (run.searching() && rule) due.emplace_back(id, *rule);
  }
  lock.unlock();
  for (const auto& [id, rule] : due)
    RETURN_IF_ERROR(ChangeRunState(state_, *ordered_.store, id, kFinished, rule));
  return absl::OkStatus();
}

}  // namespace tscgrid
