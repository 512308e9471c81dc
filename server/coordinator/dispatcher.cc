#include "server/coordinator/dispatcher.h"

#include <algorithm>
#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "common/base/status.h"
#include "proto/figures.h"
#include "proto/limits.h"
#include "proto/prospect.h"

namespace tscgrid {
namespace {

// Several times the speed of the fastest thread on the smallest circuit.
constexpr double kMostEvaluationsPerSecond = 50e6;

// The interval stretches to keep to these.
constexpr int kCallsPerSecond = 1000;
constexpr int kReportsPerSecond = 20'000;

// Islands share this much traffic, so a larger grid sends fewer emigrants from each.
constexpr double kEmigrantBytesPerSecond = 2e6;
constexpr double kMostEmigrantRoom = kMaxSyncBytes / 3.0;

// The bytes of one response that may go on migrants. Those that do not fit are dropped.
constexpr int64_t kMigrantRoom = 2 << 20;

constexpr size_t kMigrationsKept = 40;

void SetGridCell(GridCell cell, v1::Coordinates& coordinates) {
  coordinates.set_x(cell.x);
  coordinates.set_y(cell.y);
}

}  // namespace

absl::Duration Dispatcher::Interval() const {
  return std::max({timing_.interval, absl::Seconds(online_) / kCallsPerSecond,
                   absl::Seconds(threads_) / kReportsPerSecond});
}

Dispatcher::Worker& Dispatcher::Touch(db::WorkerId id) {
  Worker& worker = workers_[id];
  if (!std::exchange(worker.unsaved, true)) unsaved_workers_.push_back(id);
  worker.news.worker = id;
  return worker;
}

absl::StatusOr<std::string> Dispatcher::Sync(db::WorkerId id, bool trusted,
                                             const v1::SyncRequest& request, absl::Time now,
                                             v1::SyncResponse& response) {
  Worker& worker = Touch(id);
  const bool same_session = request.session() == worker.session;
  if (absl::c_linear_search(worker.earlier_sessions, request.session()) ||
      (same_session && request.sequence() < worker.sequence)) {
    return absl::AbortedError("a later request has overtaken this one");
  }
  const bool repeated = same_session && request.sequence() == worker.sequence;
  SignOn(worker, request);
  if (same_session && threads_ > 0) {
    worker.emigrant_room =
        std::min(kMostEmigrantRoom,
                 worker.emigrant_room + kEmigrantBytesPerSecond *
                                            absl::ToDoubleSeconds(now - worker.last_seen) *
                                            request.islands_size() / static_cast<double>(threads_));
  }
  worker.sequence = request.sequence();
  worker.last_seen = now;

  ConfirmDepartures(worker, request);
  absl::Status migrants;
  for (int i = 0; i < request.islands_size(); ++i) {
    const v1::IslandReport& report = request.islands(i);
    std::optional<Lease>& lease = worker.leases[i];
    if (repeated || !lease || lease->id != report.lease()) continue;
    Credit(worker, *lease, report.evaluations(), now);
    NoteProgress(*lease, report);
    migrants.Update(TakeEmigrants(worker, *lease, report));
  }
  if (request.leaving()) {
    SignOff(worker);
    for (int i = 0; i < request.islands_size(); ++i) response.add_assignments();
  } else {
    Assign(worker, trusted, request, now, response);
  }
  response.set_interval_ms(absl::ToInt64Milliseconds(Interval()));
  response.set_worker_id(id);
  response.set_emigrant_room(static_cast<uint32_t>(worker.emigrant_room));
  return Message(migrants);
}

void Dispatcher::SignOn(Worker& worker, const v1::SyncRequest& request) {
  const size_t threads = request.islands_size();
  if (request.session() != worker.session || threads != worker.leases.size()) SignOff(worker);
  if (request.session() != worker.session) {
    std::shift_right(worker.earlier_sessions.begin(), worker.earlier_sessions.end(), 1);
    worker.earlier_sessions[0] = std::exchange(worker.session, request.session());
  }
  if (std::exchange(worker.news.online, true)) return;
  ++online_;
  threads_ += static_cast<int64_t>(threads);
  worker.leases.resize(threads);
}

// Counts are running totals, so a report that is lost costs nothing.
void Dispatcher::Credit(Worker& worker, Lease& lease, uint64_t evaluations, absl::Time now) {
  const double seconds = absl::ToDoubleSeconds(now - lease.since) + 0.001;
  evaluations = std::min(evaluations, static_cast<uint64_t>(seconds * kMostEvaluationsPerSecond));
  if (evaluations <= lease.evaluations) return;
  const auto added =
      static_cast<int64_t>(evaluations - std::exchange(lease.evaluations, evaluations));
  worker.news.evaluations += added;
  LiveRun& run = runs_.at(lease.run);
  run.totals.evaluations += added;
  run.unsaved = true;
}

void Dispatcher::NoteProgress(Lease& lease, const v1::IslandReport& report) {
  if (report.has_best_gates())
    lease.best_gates = std::min<uint32_t>(report.best_gates(), INT32_MAX);
  if (report.has_best_area()) lease.best_area = ToArea(Cost(report.best_area()));
  LiveRun& run = runs_.at(lease.run);
  const CellFigures nearest = FiguresOf(report.nearest());
  if (report.has_nearest() && std::isfinite(nearest.area) &&
      IsNearerToLimits(nearest, run.nearest, run.rules.rules))
    run.nearest = nearest;
}

absl::Status Dispatcher::TakeEmigrants(Worker& worker, const Lease& lease,
                                       const v1::IslandReport& report) {
  LiveRun& run = runs_.at(lease.run);
  for (int i = 0; i < std::min<int>(report.emigrants_size(), IslandMap::kMigrantsKept); ++i) {
    const Genotype& emigrant = report.emigrants(i);
    if (emigrant.size() > kMaxGenotypeBytes) {
      return BadInput("it is over the limit of ", kMaxGenotypeBytes, " bytes");
    }
    if (static_cast<double>(emigrant.size()) > worker.emigrant_room) break;
    worker.emigrant_room -= static_cast<double>(emigrant.size());
    RETURN_IF_ERROR(run.problem->strategy().CheckForm(emigrant));
    if (const auto to = run.map.Send({emigrant, lease.cell, worker.news.worker}, random_)) {
      if (run.migrations.size() == kMigrationsKept) run.migrations.pop_front();
      run.migrations.push_back({lease.cell, *to, worker.last_seen});
    }
    run.emigrants_unsaved = true;
    ++worker.news.traffic[lease.run].emigrants;
  }
  return absl::OkStatus();
}

void Dispatcher::Assign(Worker& worker, bool trusted, const v1::SyncRequest& request,
                        absl::Time now, v1::SyncResponse& response) {
  const absl::flat_hash_set<db::RunId> declined(request.declined_runs().begin(),
                                                request.declined_runs().end());
  std::vector<const LiveRuns::value_type*> open;
  const char* obstacle = nullptr;
  db::RunId barred = 0;  // The latest, if none is open.
  for (const LiveRuns::value_type& run : runs_) {
    if (!run.second.searching()) continue;
    if (!trusted && run.second.definition.is_private) {
      obstacle = "is private, and its token is a volunteer's";
    } else if (request.search_version() < run.second.search_version()) {
      obstacle = "needs a newer worker";
    } else if (declined.contains(run.first)) {
      obstacle = "was declined, and the worker's log says why";
    } else {
      open.push_back(&run);
    }
    barred = run.first;
  }
  LeaveOutResting(open);
  worker.idle_reason = !open.empty()         ? ""
                       : obstacle == nullptr ? "no run is searching"
                                             : absl::StrCat("run ", barred, " ", obstacle);
  absl::flat_hash_set<db::RunId> known(request.known_runs().begin(), request.known_runs().end());
  int64_t migrant_room = kMigrantRoom;
  size_t definition_bytes = 0;
  for (int i = 0; i < request.islands_size(); ++i) {
    v1::Assignment& assignment = *response.add_assignments();
    std::optional<Lease>& lease = worker.leases[i];
    Reassign(worker, lease, open, now);
    if (!lease) continue;
    runs_.at(lease->run).last_served = now;
    Describe(worker, *lease, lease->id != request.islands(i).lease(), migrant_room, assignment);

    const db::RunDefinition& definition = runs_.at(lease->run).definition;
    if (!known.insert(lease->run).second || definition_bytes > kMaxSpecificationBytes / 2) continue;
    definition_bytes += definition.specification.size() + definition.seed_circuit.size() +
                        definition.library.size();
    v1::RunDefinition& sent = *response.add_runs();
    sent.set_run_id(lease->run);
    sent.set_run_mark(definition.mark);
    sent.set_specification(definition.specification);
    sent.mutable_settings()->insert(definition.settings.begin(), definition.settings.end());
    // It is the coordinator's to apply, and a worker of the first release would decline the run.
    sent.mutable_settings()->erase(kStallRule);
    sent.set_seed_circuit(definition.seed_circuit);
    sent.set_library(definition.library);
  }
}

void Dispatcher::ConfirmDepartures(Worker& worker, const v1::SyncRequest& request) {
  std::erase_if(worker.departing, [&](const Lease& lease) {
    const bool gone = absl::c_none_of(request.islands(), [&](const v1::IslandReport& report) {
      return report.lease() == lease.id;
    });
    if (gone) --runs_.at(lease.run).departing;
    return gone;
  });
}

void Dispatcher::Reassign(Worker& worker, std::optional<Lease>& lease, OpenRuns open,
                          absl::Time now) {
  const ThreadState state = lease ? ThreadState{lease->run, now - lease->since} : ThreadState();
  const std::optional<db::RunId> chosen = ChooseRun(open, state, timing_.turn);
  if (chosen == state.run) return;
  if (lease) {
    LiveRun& old = runs_.at(lease->run);
    old.map.Release(lease->cell);
    old.last_served = now;
    ++old.departing;
    worker.departing.push_back(*std::exchange(lease, std::nullopt));
  }
  if (chosen) {
    lease = {.id = random_.Bits() | 1,
             .run = *chosen,
             .cell = runs_.at(*chosen).map.Claim(),
             .since = now};
  }
}

void Dispatcher::Describe(Worker& worker, const Lease& lease, bool is_new, int64_t& room,
                          v1::Assignment& assignment) {
  LiveRun& run = runs_.at(lease.run);
  assignment.set_lease(lease.id);
  assignment.set_run_id(lease.run);
  assignment.set_run_mark(run.definition.mark);
  SetGridCell(lease.cell, *assignment.mutable_cell());
  // A later island in the same cell must not repeat an earlier one's search.
  assignment.set_seed(Random::Derive(run.problem->settings().seed, lease.id));
  SetStanding(run.standing(), run.problem->cost_model(), assignment);
  SetProspect(Prospect::Of(run.rules, run.map.islands(), absl::Seconds(run.totals.search_seconds),
                           run.totals.evaluations),
              assignment);
  const auto fits = [&](const Genotype& genotype) {
    return (room -= static_cast<int64_t>(genotype.size())) >= 0;
  };
  if (run.best && is_new && fits(run.best_genotype))
    assignment.add_immigrants()->set_genotype(run.best_genotype);
  for (Migrant& migrant : run.map.Collect(lease.cell)) {
    if (!fits(migrant.genotype)) break;
    db::Activity::Traffic& traffic = worker.news.traffic[lease.run];
    ++(migrant.sender == worker.news.worker ? traffic.immigrants_from_self
                                            : traffic.immigrants_from_others);
    v1::Immigrant& immigrant = *assignment.add_immigrants();
    immigrant.set_genotype(std::move(migrant.genotype));
    SetGridCell(migrant.from, *immigrant.mutable_source());
  }
}

void Dispatcher::SignOff(Worker& worker) {
  for (std::optional<Lease>& lease : worker.leases) {
    if (lease) runs_.at(lease->run).map.Release(lease->cell);
    lease.reset();
  }
  for (const Lease& lease : worker.departing) --runs_.at(lease.run).departing;
  worker.departing.clear();
  if (!std::exchange(worker.news.online, false)) return;
  --online_;
  threads_ -= static_cast<int64_t>(worker.leases.size());
}

void Dispatcher::Forget(db::RunId run) {
  for (auto& [id, worker] : workers_) {
    for (std::optional<Lease>& lease : worker.leases) {
      if (lease && lease->run == run) lease.reset();
    }
    std::erase_if(worker.departing, [&](const Lease& lease) { return lease.run == run; });
    worker.news.traffic.erase(run);
  }
  runs_.erase(run);
}

void Dispatcher::Tick(absl::Time now) {
  // Ticks stop while the database is away, and that time was not spent on any run.
  const absl::Duration elapsed =
      std::min(now - std::exchange(last_tick_, now).value_or(now), 3 * Interval());
  for (auto entry = workers_.begin(); entry != workers_.end();) {
    Worker& worker = entry->second;
    const bool silent = now - worker.last_seen > LeaseTime();
    if (silent && worker.news.online) SignOff(Touch(entry->first));
    entry = silent && !worker.unsaved ? workers_.erase(entry) : std::next(entry);
  }
  Apportion(runs_, threads_, elapsed, timing_, random_);
  // A dead worker holds its cells for a whole lease, which must not use up the run's time.
  const auto is_served = [&](const LiveRun& run) {
    return run.map.islands() > 0 && now - run.last_served <= 3 * Interval();
  };
  // A rest does use it up, or a run that has nothing more to gain would be the last to end.
  const bool any_served =
      absl::c_any_of(runs_, [&](const auto& entry) { return is_served(entry.second); });
  for (auto& [id, run] : runs_) {
    if (!run.running() ||
        (run.searching() && !is_served(run) && !(run.share.resting && any_served)))
      continue;
    run.totals.search_seconds += absl::ToDoubleSeconds(elapsed);
    run.unsaved = true;
  }
  std::erase_if(runs_, [&](const auto& entry) {
    const LiveRun& run = entry.second;
    return run.ended() && !run.unsaved && run.map.islands() + run.departing == 0 &&
           !run.emigrants_unsaved && now - run.state_changed > LeaseTime();
  });
}

bool Dispatcher::IsSettling(const LiveRun& run, absl::Time now) const {
  const bool reports_due = run.map.islands() + run.departing > 0 &&
                           now - run.state_changed < 3 * Interval() + absl::Seconds(2);
  return !run.running() && reports_due;
}

std::vector<std::pair<db::WorkerId, db::Activity::Island>> Dispatcher::IslandsOf(
    db::RunId run) const {
  std::vector<std::pair<db::WorkerId, db::Activity::Island>> islands;
  for (const auto& [id, worker] : workers_) {
    for (const std::optional<Lease>& lease : worker.leases) {
      if (lease && lease->run == run) {
        islands.emplace_back(id, lease->ToRow());
      }
    }
  }
  return islands;
}

std::string Dispatcher::IdleReasonOf(db::WorkerId id) const {
  const auto found = workers_.find(id);
  return found != workers_.end() && found->second.news.online ? found->second.idle_reason : "";
}

}  // namespace tscgrid
