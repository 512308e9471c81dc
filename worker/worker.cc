#include "worker/worker.h"

#include <algorithm>
#include <utility>

#include "common/base/log.h"
#include "common/base/program.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/sim/vector_target.h"

namespace tscgrid {
namespace {

// Long, because the coordinator proves a claim before it answers.
constexpr absl::Duration kCallTimeout = absl::Minutes(2);
constexpr absl::Duration kLeavingTimeout = absl::Milliseconds(1500);
constexpr absl::Duration kFirstRetry = absl::Milliseconds(250);
constexpr absl::Duration kLongestRetry = absl::Seconds(15);

bool IsFinal(const absl::Status& status) {
  return absl::IsUnauthenticated(status) || absl::IsPermissionDenied(status) ||
         absl::IsUnimplemented(status) || absl::IsInvalidArgument(status);
}

}  // namespace

Worker::Worker(WorkerOptions options)
    : options_(std::move(options)), session_(NewIdentifier()), leases_(options_.threads) {
  for (int i = 0; i < options_.threads; ++i) {
    threads_.push_back(std::make_unique<IslandThread>(claims_, options_.verbose, [this] {
      const std::lock_guard lock(mutex_);
      news_ = true;
      woken_.notify_one();
    }));
  }
}

void Worker::Stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  if (call_ != nullptr) call_->TryCancel();
  woken_.notify_one();
}

bool Worker::Pause(absl::Duration least, absl::Duration most) {
  std::unique_lock lock(mutex_);
  woken_.wait_for(lock, absl::ToChronoMicroseconds(least), [&] { return stopping_; });
  woken_.wait_for(lock, absl::ToChronoMicroseconds(most - least),
                  [&] { return stopping_ || news_; });
  news_ = false;
  return !stopping_;
}

absl::Status Worker::Run() {
  Random jitter(session_);
  absl::Duration retry = kFirstRetry;
  for (bool carry_on = true; carry_on;) {
    const absl::Status status = Sync(false);
    if (IsFinal(status)) return absl::UnavailableError(Message(status));
    if (status.ok()) {
      if (retry > kFirstRetry) Log("connected to ", options_.join.address);
      retry = kFirstRetry;
      carry_on = Pause(interval_ / 10, interval_);
      continue;
    }
    if (retry == kFirstRetry && !absl::IsCancelled(status)) {
      Log("no answer from ", options_.join.address, " (", status.message(),
          "); trying again until there is");
    }
    const absl::Duration wait = retry * (0.5 + jitter.Unit() / 2);
    retry = std::min(2 * retry, kLongestRetry);
    carry_on = Pause(wait, wait);
  }
  for (const auto& thread : threads_) thread->Stop();
  if (id_ != 0 && Sync(true).ok()) Log("left the grid");
  if (const size_t lost = claims_.Pending(SIZE_MAX).size(); lost > 0) {
    Log("warning: could not deliver ", Counted(static_cast<int64_t>(lost), "find"));
  }
  return absl::OkStatus();
}

absl::Status Worker::Call(const v1::SyncRequest& request, v1::SyncResponse& response) {
  grpc::ClientContext context;
  PrepareCall(options_.join, request.leaving() ? kLeavingTimeout : kCallTimeout, context);
  std::unique_lock lock(mutex_);
  if (!request.leaving()) {
    if (stopping_) return absl::CancelledError();
    call_ = &context;
  }
  lock.unlock();
  if (stub_ == nullptr) stub_ = v1::Grid::NewStub(OpenChannel(options_.join));
  const grpc::Status status = stub_->Sync(&context, request, &response);
  if (!status.ok()) stub_.reset();
  lock.lock();
  call_ = nullptr;
  return FromGrpc(status);
}

absl::Status Worker::Sync(bool leaving) {
  v1::SyncRequest request;
  request.set_protocol_version(kProtocolVersion);
  request.set_worker_key(options_.key);
  request.set_session(session_);
  request.set_sequence(++sequence_);
  request.set_name(options_.name);
  request.set_version(Version());
  request.set_vector_target(DefaultVectorTarget().name);
  request.set_leaving(leaving);
  for (const auto& [run, problem] : problems_) request.add_known_runs(run);
  for (const int64_t run : declined_) request.add_declined_runs(run);
  for (const auto& thread : threads_) {
    IslandThread::Report report = thread->TakeReport();
    v1::IslandReport& wire = *request.add_islands();
    wire.set_lease(report.lease);
    wire.set_evaluations(report.evaluations);
    if (report.best_gates) wire.set_best_gates(*report.best_gates);
    for (Genotype& emigrant : report.emigrants) wire.add_emigrants(std::move(emigrant));
  }
  // Taken after the reports, so that an island that has left a run has its last find in here.
  const std::vector<ClaimBook::Claim> claims = claims_.Pending(kMaxClaimsPerSync);
  for (const ClaimBook::Claim& claim : claims) {
    v1::Claim& wire = *request.add_claims();
    wire.set_run_id(claim.run);
    *(claim.kind == ClaimBook::Kind::kRecord ? wire.mutable_record() : wire.mutable_plain()) =
        claim.bytes;
  }

  v1::SyncResponse response;
  RETURN_IF_ERROR(Call(request, response));
  if (response.assignments_size() != options_.threads ||
      response.outcomes_size() != request.claims_size()) {
    return absl::DataLossError("the answer does not match the request");
  }
  if (std::exchange(id_, response.worker_id()) != response.worker_id()) {
    Log("joined ", options_.join.address, " as worker ", id_, " with ",
        Counted(options_.threads, "thread"), " on ", DefaultVectorTarget().name);
  }
  interval_ = std::clamp(absl::Milliseconds(response.interval_ms()), absl::Milliseconds(20),
                         absl::Minutes(10));
  Settle(claims, response);
  if (!leaving) Obey(response);
  return absl::OkStatus();
}

void Worker::Settle(const std::vector<ClaimBook::Claim>& claims, const v1::SyncResponse& response) {
  for (int i = 0; i < response.outcomes_size(); ++i) {
    const ClaimBook::Claim& claim = claims[i];
    const v1::ClaimOutcome outcome = response.outcomes(i);
    if (outcome == v1::CLAIM_OUTCOME_RETRY) continue;
    claims_.Settle(claim);
    if (outcome == v1::CLAIM_OUTCOME_REJECTED) {
      Log("warning: the coordinator rejected a circuit for run ", claim.run);
    } else if (outcome == v1::CLAIM_OUTCOME_STORED && claim.kind == ClaimBook::Kind::kRecord) {
      Log("run ", claim.run, ": set a record of ", Counted(claim.gates, "gate"));
    }
  }
}

// Keeps just the runs that are assigned, and declines those that it cannot make sense of.
void Worker::LearnRuns(const v1::SyncResponse& response) {
  std::set<int64_t> assigned;
  for (const v1::Assignment& assignment : response.assignments())
    assigned.insert(assignment.run_id());
  std::erase_if(problems_, [&](const auto& entry) { return !assigned.contains(entry.first); });
  for (const v1::RunDefinition& run : response.runs()) {
    if (assigned.erase(run.run_id()) == 0 || problems_.contains(run.run_id())) continue;
    const auto problem = Problem::FromText(
        run.specification(), {run.settings().begin(), run.settings().end()}, run.seed_circuit());
    if (problem.ok()) {
      problems_[run.run_id()] = *problem;
      continue;
    }
    Log("warning: declining run ", run.run_id(),
        ", which may need a newer worker: ", problem.status().message());
    if (declined_.size() == kMaxThreads) declined_.erase(declined_.begin());
    declined_.insert(run.run_id());
  }
}

void Worker::Obey(const v1::SyncResponse& response) {
  LearnRuns(response);
  for (int i = 0; i < options_.threads; ++i) {
    const v1::Assignment& assignment = response.assignments(i);
    const bool changed = std::exchange(leases_[i], assignment.lease()) != assignment.lease();
    if (assignment.lease() == 0 || !problems_.contains(assignment.run_id())) {
      if (changed) Log("thread ", i + 1, " is idle");
      threads_[i]->Give({}, {});
      continue;
    }
    const int64_t run = assignment.run_id();
    if (changed) {
      Log("thread ", i + 1, " has cell (", assignment.cell().x(), ", ", assignment.cell().y(),
          ") of run ", run);
    }
    claims_.NoteStanding(run, ClaimBook::Kind::kPlain, static_cast<int>(assignment.plain_gates()));
    if (assignment.has_best_gates()) {
      claims_.NoteStanding(run, ClaimBook::Kind::kRecord,
                           static_cast<int>(assignment.best_gates()));
    }
    std::vector<Genotype> immigrants;
    for (const v1::Immigrant& immigrant : assignment.immigrants())
      immigrants.push_back(immigrant.genotype());
    threads_[i]->Give({assignment.lease(), run, problems_.at(run), assignment.seed()},
                      std::move(immigrants));
  }
}

}  // namespace tscgrid
