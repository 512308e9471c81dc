#include "worker/worker.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "common/base/backoff.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/program.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/cost/area.h"
#include "common/cost/gate_count.h"
#include "common/sim/vector_target.h"
#include "proto/figures.h"
#include "proto/limits.h"
#include "proto/prospect.h"
#include "proto/token_header.h"

namespace tscgrid {
namespace {

constexpr absl::Duration kCallTimeout = absl::Seconds(30);
// Together these leave room to save, within the two seconds that a stop may take.
constexpr absl::Duration kTimeForLastSlices = absl::Milliseconds(300);
constexpr absl::Duration kTimeForLastClaims = absl::Milliseconds(600);
constexpr absl::Duration kTimeForLastCall = absl::Milliseconds(400);

// After a restore, islands still have their best to offer. They do not search for ever in vain.
constexpr absl::Duration kSearchWhileRefused = absl::Hours(1);

bool IsRevocation(const absl::Status& status) {
  return absl::IsUnauthenticated(status) && status.message() == kTokenRevoked;
}

// It will last until someone acts.
bool IsRefusal(const absl::Status& status) {
  return absl::IsUnauthenticated(status) || absl::IsPermissionDenied(status) ||
         absl::IsUnimplemented(status) || absl::IsInvalidArgument(status);
}

bool IsNewRecord(const v1::Claim& claim, v1::ClaimOutcome outcome) {
  return outcome == v1::CLAIM_OUTCOME_STORED && claim.has_record() && !claim.has_front_delay();
}

void LogOutcome(const v1::Claim& claim, v1::ClaimOutcome outcome) {
  const int64_t run = claim.run_id();
  if (outcome == v1::CLAIM_OUTCOME_REJECTED) {
    Warn({"claim_rejected", {{"run", run}}}, "the coordinator rejected a circuit for run ", run);
  } else if (IsNewRecord(claim, outcome) && claim.has_area()) {
    Log({"record", {{"run", run}}}, "run ", run, ": set a record with an area of ",
        ToArea(Cost(claim.area())));
  } else if (IsNewRecord(claim, outcome)) {
    Log({"record", {{"run", run}, {"gates", claim.gates()}}}, "run ", run, ": set a record of ",
        Counted(claim.gates(), "gate"), " of depth ", claim.depth());
  }
}

}  // namespace

Worker::Worker(WorkerOptions options)
    : options_(std::move(options)),
      link_(options_.join),
      runs_(options_.memory / options_.threads),
      session_(NewIdentifier()),
      leases_(options_.threads),
      status_{.running = true,
              .name = options_.name,
              .address = link_.address(),
              .threads = options_.threads} {
  for (int i = 0; i < options_.threads; ++i) {
    threads_.push_back(std::make_unique<IslandThread>(claims_, options_.pace, [this] {
      const MutexLock lock(mutex_);
      news_ = true;
      woken_.notify_one();
    }));
  }
}

void Worker::AwaitNextCall(absl::Duration least, absl::Duration most, const std::stop_token& stop) {
  Rest(stop, least);
  MutexLock lock(mutex_);
  woken_.wait_for(lock, stop, absl::ToChronoMicroseconds(most - least),
                  [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return news_; });
  news_ = false;
}

absl::Status Worker::Run(const std::stop_token& stop) {
  absl::Status status = Work(stop);
  absl::Duration searching;
  const absl::Time deadline = SteadyNow() + kTimeForLastSlices;
  for (const auto& thread : threads_) thread->RequestStop();
  for (const auto& thread : threads_) {
    thread->AwaitEnd(deadline - SteadyNow());
    searching += thread->effort().searching;
  }
  if (status.ok() && id_ != 0) Leave();
  finds_.reset();
  const absl::Duration all = ProcessTime();
  Log({"worker_stopped",
       {{"search_ms", absl::ToInt64Milliseconds(searching)},
        {"processor_ms", absl::ToInt64Milliseconds(all)}}},
      absl::StrFormat("stopped after %s of processor time, %.1f%% of it searching",
                      DescribeDuration(all), 100 * absl::FDivDuration(searching, all)));
  return status;
}

absl::Status Worker::Work(const std::stop_token& stop) {
  Backoff backoff(absl::Milliseconds(250), absl::Seconds(15), session_);
  Backoff slow_backoff(absl::Seconds(1), absl::Minutes(2), session_);
  absl::Time answered_at = SteadyNow();
  absl::StatusCode trouble = absl::StatusCode::kOk;
  while (true) {
    SitOutPause(stop);
    if (stop.stop_requested()) return absl::OkStatus();
    v1::SyncResponse response;
    const absl::Status status = Sync(Report(false), kCallTimeout, stop, response);
    if (stop.stop_requested()) return absl::OkStatus();
    if (IsRevocation(status)) return absl::PermissionDeniedError(status.message());
    if (std::exchange(trouble, status.code()) != status.code()) {
      status.ok() ? Log({"connected"}, "connected to ", link_.DescribeWay())
                  : Warn({"cut_off"}, status.message(), "; trying again until that changes");
    }
    {
      const MutexLock lock(mutex_);
      status_.trouble = Message(status);
      status_.address = link_.address();
      status_.worker_id = id_;
    }
    if (status.ok()) {
      backoff.Reset();
      slow_backoff.Reset();
      answered_at = SteadyNow();
      ApplyAssignments(response);
      AwaitNextCall(interval_ / 10, claims_.Pending().empty() ? interval_ : interval_ / 4, stop);
      continue;
    }
    // A late call from an earlier start has pushed this session aside.
    if (absl::IsAborted(status)) session_ = NewIdentifier();
    if (IsRefusal(status) && SteadyNow() - answered_at > kSearchWhileRefused) {
      for (int i = 0; i < options_.threads; ++i) response.add_assignments();
      ApplyAssignments(response);
    }
    // A long interval means a large grid, whose handshakes must be spread more thinly.
    const double crowding = std::clamp(absl::FDivDuration(interval_, absl::Seconds(2)), 1.0, 8.0);
    Rest(stop, IsRefusal(status) ? slow_backoff.Next() : crowding * backoff.Next());
  }
}

void Worker::PauseBecause(const std::optional<std::string>& reason) {
  MutexLock lock(mutex_);
  if (std::exchange(status_.paused_because, reason) == reason) return;
  news_ = true;
  woken_.notify_one();
  lock.unlock();
  for (const auto& thread : threads_) thread->SetPaused(reason.has_value());
  reason ? Log({"paused"}, "pausing, because ", *reason) : Log({"resumed"}, "going on");
}

// A short pause keeps the cells, under their lease.
void Worker::SitOutPause(const std::stop_token& stop) {
  const auto resumed = [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return !status_.paused_because;
  };
  MutexLock lock(mutex_);
  if (resumed()) return;
  lock.unlock();
  DeliverClaims();
  lock.lock();
  if (woken_.wait_for(lock, stop, absl::ToChronoMicroseconds(options_.release_after), resumed) ||
      stop.stop_requested())
    return;
  lock.unlock();
  if (id_ != 0) Leave();
  lock.lock();
  status_.cells.clear();
  woken_.wait(lock, stop, resumed);
}

WorkerStatus Worker::Status() const {
  MutexLock lock(mutex_);
  WorkerStatus status = status_;
  lock.unlock();
  for (const auto& thread : threads_) status.totals.evaluations += thread->effort().evaluations;
  status.undelivered = static_cast<int>(claims_.Pending(true).size());
  return status;
}

bool Worker::ThreadsHaveEnded() const {
  return std::all_of(threads_.begin(), threads_.end(),
                     [](const auto& thread) { return thread->AwaitEnd({}); });
}

void Worker::DeliverClaims() {
  const absl::Time deadline = SteadyNow() + kTimeForLastClaims;
  v1::SyncResponse response;
  while (!claims_.Pending().empty() &&
         Sync(Report(false), deadline - SteadyNow(), {}, response).ok()) {
    absl::SleepFor(absl::Milliseconds(30));
  }
}

void Worker::Leave() {
  DeliverClaims();
  v1::SyncResponse response;
  if (Sync(Report(true), kTimeForLastCall, {}, response).ok()) Log({"left"}, "left the grid");
}

v1::SyncRequest Worker::Report(bool leaving) {
  v1::SyncRequest request;
  request.set_protocol_version(kProtocolVersion);
  request.set_worker_key(options_.key);
  request.set_session(session_);
  request.set_sequence(++sequence_);
  request.set_name(options_.name);
  request.set_volunteer_key(options_.volunteer_key);
  request.set_version(Version());
  request.set_vector_target(DefaultVectorTarget().name);
  request.set_search_version(kSearchVersion);
  request.set_leaving(leaving);
  runs_.ListIn(request);
  for (int i = 0; i < options_.threads; ++i) request.add_islands();
  for (int turn = 0; turn < options_.threads; ++turn) {
    // When not all emigrants fit, each island gets its turn at going first.
    const int i = static_cast<int>((sequence_ + turn) % options_.threads);
    IslandThread::Report report = threads_[i]->TakeReport(emigrant_room_);
    v1::IslandReport& wire = *request.mutable_islands(i);
    wire.set_lease(report.lease);
    wire.set_evaluations(report.evaluations);
    if (const std::optional<Cost> best = report.best_cost)
      report.is_area ? wire.set_best_area(best->units()) : wire.set_best_gates(ToGates(*best));
    if (report.nearest) SetFigures(*report.nearest, *wire.mutable_nearest());
    for (Genotype& emigrant : report.emigrants) wire.add_emigrants(std::move(emigrant));
  }
  // Taken after the reports, so that an island that has left a run has its last find in here.
  for (v1::Claim& claim : claims_.Pending()) *request.add_claims() = std::move(claim);
  return request;
}

absl::Status Worker::Sync(const v1::SyncRequest& request, absl::Duration timeout,
                          const std::stop_token& stop, v1::SyncResponse& response) {
  RETURN_IF_ERROR(link_.Sync(request, timeout, stop, response));
  if (!finds_) finds_.emplace(options_.folder, response.grid_id(), claims_);
  if (response.worker_id() != 0 && std::exchange(id_, response.worker_id()) == 0) {
    Log({"joined", {{"worker", id_}}}, "joined ", link_.DescribeWay(), " as worker ", id_, " with ",
        Counted(options_.threads, "thread"), " on ", DefaultVectorTarget().name);
  }
  interval_ = std::clamp(absl::Milliseconds(response.interval_ms()), absl::Milliseconds(20),
                         absl::Minutes(10));
  emigrant_room_ = std::min<size_t>(
      response.has_emigrant_room() ? response.emigrant_room() : SIZE_MAX, kMaxSyncBytes / 3);
  for (int i = 0; i < response.outcomes_size(); ++i) {
    claims_.Settle(request.claims(i), response.outcomes(i));
    LogOutcome(request.claims(i), response.outcomes(i));
    const MutexLock lock(mutex_);
    if (IsNewRecord(request.claims(i), response.outcomes(i))) ++status_.totals.records;
  }
  return absl::OkStatus();
}

void Worker::ApplyAssignments(const v1::SyncResponse& response) {
  runs_.Learn(response);
  std::vector<WorkerStatus::HeldGridCell> cells;
  for (int i = 0; i < options_.threads; ++i) {
    const v1::Assignment& assignment = response.assignments(i);
    std::shared_ptr<const Problem> problem = runs_.Find(assignment);
    const uint64_t lease = problem != nullptr ? assignment.lease() : 0;
    const bool changed = std::exchange(leases_[i], lease) != lease;
    if (lease == 0) {
      if (changed) Log({"idle", {{"thread", i + 1}}}, "thread ", i + 1, " is idle");
      threads_[i]->Give({}, {});
      continue;
    }
    const RunName run{assignment.run_id(), assignment.run_mark()};
    if (const v1::Coordinates& cell = assignment.cell(); changed) {
      Log({"cell", {{"thread", i + 1}, {"run", run.id}, {"x", cell.x()}, {"y", cell.y()}}},
          "thread ", i + 1, " has cell (", cell.x(), ", ", cell.y(), ") of run ", run.id);
    }
    cells.push_back({run.id, assignment.cell().x(), assignment.cell().y()});
    claims_.NoteStanding(assignment);
    std::vector<Genotype> immigrants;
    for (const v1::Immigrant& immigrant : assignment.immigrants()) {
      if (immigrant.genotype().size() <= kMaxGenotypeBytes)
        immigrants.push_back(immigrant.genotype());
    }
    threads_[i]->Give({lease, run, std::move(problem), assignment.seed(),
                       ProspectOf(assignment, options_.pace.cpu_share)},
                      std::move(immigrants));
  }
  const MutexLock lock(mutex_);
  status_.cells = std::move(cells);
}

}  // namespace tscgrid
