#include "server/coordinator/dispatcher.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "server/coordinator/scheduler.h"

namespace tscgrid {
namespace {

// More than any thread does between two calls. It keeps a wild count from overflowing the sums.
constexpr uint64_t kMaxEvaluationsPerReport = uint64_t{1} << 34;
// More than any strategy's genotype.
constexpr size_t kMaxMigrantBytes = 256 << 10;

void SetCell(Cell cell, v1::Coordinates& coordinates) {
  coordinates.set_x(cell.x);
  coordinates.set_y(cell.y);
}

}  // namespace

absl::Duration Dispatcher::Interval() const {
  constexpr int kCallsPerSecond = 200;
  return std::max(timing_.interval, absl::Seconds(online_) / kCallsPerSecond);
}

Dispatcher::Worker& Dispatcher::Touch(db::WorkerId id) {
  unsaved_workers_.insert(id);
  Worker& worker = workers_[id];
  worker.news.worker = id;
  return worker;
}

void Dispatcher::BeginProof(db::WorkerId id, db::RunId run) {
  ++Touch(id).proofs;
  ++runs_.at(run).proofs;
}

void Dispatcher::EndProof(db::WorkerId id, db::RunId run, absl::Time now) {
  Worker& worker = Touch(id);
  --worker.proofs;
  worker.last_seen = now;
  --runs_.at(run).proofs;
}

void Dispatcher::CountRejectedClaim(db::WorkerId id) { ++Touch(id).news.rejected_claims; }

absl::Status Dispatcher::Sync(db::WorkerId id, const v1::SyncRequest& request, absl::Time now,
                              v1::SyncResponse& response) {
  Worker& worker = Touch(id);
  const bool same_session = request.session() == worker.session;
  if (request.session() == worker.previous_session ||
      (same_session && request.sequence() < worker.sequence)) {
    return absl::AbortedError("a later request has overtaken this one");
  }
  const bool repeated = same_session && request.sequence() == worker.sequence;
  const size_t threads = request.islands_size();
  if (!same_session || threads != worker.leases.size()) SignOff(worker);
  if (!same_session) worker.previous_session = std::exchange(worker.session, request.session());
  if (!std::exchange(worker.news.online, true)) ++online_;
  worker.sequence = request.sequence();
  worker.last_seen = now;
  worker.leases.resize(threads);

  ConfirmDepartures(worker, request);
  for (int i = 0; i < request.islands_size(); ++i) {
    std::optional<Lease>& lease = worker.leases[i];
    if (lease && lease->id == request.islands(i).lease()) {
      TakeReport(worker, *lease, request.islands(i), repeated);
    }
  }
  if (request.leaving()) SignOff(worker);

  absl::flat_hash_set<db::RunId> known(request.known_runs().begin(), request.known_runs().end());
  for (int i = 0; i < request.islands_size(); ++i) {
    v1::Assignment& assignment = *response.add_assignments();
    if (request.leaving()) continue;
    std::optional<Lease>& lease = worker.leases[i];
    Reassign(worker, lease,
             {request.declined_runs().data(),
              request.declined_runs().data() + request.declined_runs_size()},
             now);
    if (!lease) continue;
    runs_.at(lease->run).last_served = now;
    Describe(worker, *lease, lease->id != request.islands(i).lease(), assignment);
    if (!known.insert(lease->run).second) continue;
    const db::RunDefinition& definition = runs_.at(lease->run).definition;
    v1::RunDefinition& sent = *response.add_runs();
    sent.set_run_id(lease->run);
    sent.set_specification(definition.specification);
    sent.mutable_settings()->insert(definition.settings.begin(), definition.settings.end());
    sent.set_seed_circuit(definition.seed_circuit);
  }
  response.set_interval_ms(absl::ToInt64Milliseconds(Interval()));
  response.set_worker_id(id);
  return absl::OkStatus();
}

// Counts are running totals, so a report that comes twice adds nothing.
void Dispatcher::Credit(Worker& worker, Lease& lease, uint64_t evaluations) {
  if (evaluations <= lease.evaluations) return;
  const auto added =
      static_cast<int64_t>(std::min(evaluations - lease.evaluations, kMaxEvaluationsPerReport));
  lease.evaluations = evaluations;
  worker.news.evaluations += added;
  LiveRun& run = runs_.at(lease.run);
  run.totals.evaluations += added;
  run.unsaved = true;
}

void Dispatcher::TakeReport(Worker& worker, Lease& lease, const v1::IslandReport& report,
                            bool repeated) {
  Credit(worker, lease, report.evaluations());
  if (repeated) return;
  if (report.has_best_gates())
    lease.best_gates = std::min<uint32_t>(report.best_gates(), INT32_MAX);
  for (int i = 0; i < std::min<int>(report.emigrants_size(), IslandMap::kMigrantsKept); ++i) {
    if (report.emigrants(i).size() > kMaxMigrantBytes) continue;
    runs_.at(lease.run).map.Send({report.emigrants(i), lease.cell, worker.news.worker}, random_);
    ++worker.news.traffic[lease.run].emigrants;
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

void Dispatcher::Reassign(Worker& worker, std::optional<Lease>& lease,
                          std::span<const db::RunId> declined, absl::Time now) {
  const ThreadState state = lease ? ThreadState{lease->run, now - lease->since, declined}
                                  : ThreadState{.declined = declined};
  const std::optional<db::RunId> chosen = ChooseRun(runs_, state, timing_.turn);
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

void Dispatcher::Describe(Worker& worker, const Lease& lease, bool is_new,
                          v1::Assignment& assignment) {
  LiveRun& run = runs_.at(lease.run);
  assignment.set_lease(lease.id);
  assignment.set_run_id(lease.run);
  SetCell(lease.cell, *assignment.mutable_cell());
  // A later island in the same cell must not repeat an earlier one's search.
  assignment.set_seed(Random::Derive(run.problem->settings().seed, lease.id));
  assignment.set_plain_gates(run.totals.plain_gates);
  if (run.best_gates) {
    assignment.set_best_gates(*run.best_gates);
    if (is_new) assignment.add_immigrants()->set_genotype(run.best_genotype);
  }
  for (Migrant& migrant : run.map.Collect(lease.cell)) {
    db::Activity::Traffic& traffic = worker.news.traffic[lease.run];
    ++(migrant.sender == worker.news.worker ? traffic.immigrants_from_self
                                            : traffic.immigrants_from_others);
    v1::Immigrant& immigrant = *assignment.add_immigrants();
    immigrant.set_genotype(std::move(migrant.genotype));
    SetCell(migrant.from, *immigrant.mutable_source());
  }
}

void Dispatcher::SignOff(Worker& worker) {
  for (std::optional<Lease>& lease : worker.leases) {
    if (lease) runs_.at(lease->run).map.Release(lease->cell);
    lease.reset();
  }
  for (const Lease& lease : worker.departing) --runs_.at(lease.run).departing;
  worker.departing.clear();
  if (std::exchange(worker.news.online, false)) --online_;
}

void Dispatcher::Tick(absl::Time now) {
  const absl::Duration elapsed = now - std::exchange(last_tick_, now).value_or(now);
  for (auto entry = workers_.begin(); entry != workers_.end();) {
    Worker& worker = entry->second;
    const bool silent = worker.proofs == 0 && now - worker.last_seen > LeaseTime();
    if (silent && worker.news.online) SignOff(Touch(entry->first));
    entry = silent && !unsaved_workers_.contains(entry->first) ? workers_.erase(entry)
                                                               : std::next(entry);
  }
  for (auto& [id, run] : runs_) {
    // A worker that has died holds its cells for a whole lease, which must not use up the run's
    // time.
    const bool heard_from = now - run.last_served <= 3 * Interval() || run.proofs > 0;
    if (!run.running() || run.map.islands() == 0 || !heard_from) continue;
    run.totals.search_seconds += absl::ToDoubleSeconds(elapsed);
    run.unsaved = true;
  }
  std::erase_if(runs_, [&](const auto& entry) {
    const LiveRun& run = entry.second;
    return run.ended() && !run.unsaved && run.map.islands() + run.departing + run.proofs == 0 &&
           now - run.state_changed > LeaseTime();
  });
}

bool Dispatcher::IsSettling(const LiveRun& run, absl::Time now) const {
  const bool reports_due = run.map.islands() + run.departing > 0 &&
                           now - run.state_changed < 3 * Interval() + absl::Seconds(2);
  return !run.running() && (reports_due || run.proofs > 0);
}

std::vector<std::pair<db::WorkerId, db::Activity::Island>> Dispatcher::IslandsOf(
    db::RunId run) const {
  std::vector<std::pair<db::WorkerId, db::Activity::Island>> islands;
  for (const auto& [id, worker] : workers_) {
    for (const std::optional<Lease>& lease : worker.leases) {
      if (lease && lease->run == run) {
        islands.push_back({id, {run, lease->cell.x, lease->cell.y, lease->best_gates}});
      }
    }
  }
  return islands;
}

db::Activity Dispatcher::TakeActivity(absl::Time now) {
  db::Activity activity;
  for (auto& [id, run] : runs_) {
    if (!std::exchange(run.unsaved, false)) continue;
    // The gap between samples grows with the run, so that a month takes about 1,100 of them.
    const double seconds = run.totals.search_seconds;
    const bool sample = !run.running() || seconds >= run.next_sample_seconds;
    if (sample) run.next_sample_seconds = seconds + std::max(0.9, seconds / 100);
    activity.runs.push_back({id, run.totals, sample, run.best_gates, run.map.islands()});
  }
  for (const db::WorkerId id : std::exchange(unsaved_workers_, {})) {
    Worker& worker = workers_.at(id);
    db::Activity::OfWorker& news = activity.workers.emplace_back(
        std::exchange(worker.news, {.worker = id, .online = worker.news.online}));
    news.seconds_silent = worker.session == 0 ? 0 : absl::ToDoubleSeconds(now - worker.last_seen);
    for (const std::optional<Lease>& lease : worker.leases) {
      if (lease)
        news.islands.push_back({lease->run, lease->cell.x, lease->cell.y, lease->best_gates});
    }
  }
  return activity;
}

void Dispatcher::ReturnActivity(const db::Activity& activity) {
  for (const db::Activity::OfRun& saved : activity.runs) {
    if (const auto run = runs_.find(saved.run); run != runs_.end()) run->second.unsaved = true;
  }
  for (const db::Activity::OfWorker& saved : activity.workers) {
    db::Activity::OfWorker& news = Touch(saved.worker).news;
    news.evaluations += saved.evaluations;
    news.rejected_claims += saved.rejected_claims;
    for (const auto& [run, traffic] : saved.traffic) {
      news.traffic[run].emigrants += traffic.emigrants;
      news.traffic[run].immigrants_from_self += traffic.immigrants_from_self;
      news.traffic[run].immigrants_from_others += traffic.immigrants_from_others;
    }
  }
}

}  // namespace tscgrid
