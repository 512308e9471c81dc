// The coordinator's side of a worker's call: who is calling, and whether its claims are true.
#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/program.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/blif_writer.h"
#include "proto/connection.h"
#include "server/coordinator/coordinator.h"

namespace tscgrid {
namespace {

absl::Status CheckRequest(const v1::SyncRequest& request) {
  if (request.protocol_version() != kProtocolVersion) {
    return absl::UnimplementedError(absl::StrCat(
        "the worker speaks protocol ", request.protocol_version(), " and the coordinator speaks ",
        kProtocolVersion, "; upgrade the older of the two"));
  }
  if (request.worker_key().empty() || request.session() == 0) {
    return BadInput("the request has no worker key or no session");
  }
  if (request.islands_size() > kMaxThreads ||
      request.known_runs_size() + request.declined_runs_size() > 4 * kMaxThreads) {
    return BadInput("the worker is over the limit of ", kMaxThreads, " islands");
  }
  if (request.claims_size() > kMaxClaimsPerSync) {
    return BadInput("the request is over the limit of ", kMaxClaimsPerSync, " claims");
  }
  RETURN_IF_ERROR(CheckLabel("the worker's name", request.name()));
  RETURN_IF_ERROR(CheckLabel("the worker's version", request.version()));
  return CheckLabel("the worker's vector target", request.vector_target());
}

}  // namespace

absl::StatusOr<db::WorkerId> Coordinator::Identify(db::TokenId token,
                                                   const v1::SyncRequest& request) {
  const std::string digest = Digest(request.worker_key());
  {
    const std::lock_guard lock(mutex_);
    const auto known = identities_.find(digest);
    if (known != identities_.end() && known->second.session == request.session())
      return known->second.id;
  }
  const db::Worker worker{.name = request.name(),
                          .version = request.version(),
                          .vector_target = request.vector_target(),
                          .threads = request.islands_size()};
  ASSIGN_OR_RETURN(const db::WorkerId id, store_.RegisterWorker(digest, token, worker));
  Log("worker ", id, " (", worker.name, ") joined with ", Counted(worker.threads, "thread"));
  const std::lock_guard lock(mutex_);
  identities_[digest] = {id, request.session()};
  return id;
}

absl::Status Coordinator::Sync(db::TokenId token, const v1::SyncRequest& request,
                               v1::SyncResponse& response) {
  RETURN_IF_ERROR(CheckRequest(request));
  ASSIGN_OR_RETURN(const db::WorkerId worker, Identify(token, request));
  for (const v1::Claim& claim : request.claims()) {
    const absl::StatusOr<v1::ClaimOutcome> outcome = Judge(worker, claim);
    if (outcome.ok() || absl::IsUnavailable(outcome.status())) {
      response.add_outcomes(outcome.value_or(v1::CLAIM_OUTCOME_RETRY));
      continue;
    }
    response.add_outcomes(v1::CLAIM_OUTCOME_REJECTED);
    Log("rejected a claim of worker ", worker, " on run ", claim.run_id(), ": ",
        outcome.status().message());
    const std::lock_guard lock(mutex_);
    dispatcher_.CountRejectedClaim(worker);
  }
  if (request.leaving()) Log("worker ", worker, " left");
  const std::lock_guard lock(mutex_);
  return dispatcher_.Sync(worker, request, SteadyNow(), response);
}

// A claim on a run that has ended is judged like any other: a smaller circuit is never turned away.
absl::StatusOr<v1::ClaimOutcome> Coordinator::Judge(db::WorkerId worker, const v1::Claim& claim) {
  ASSIGN_OR_RETURN(const std::shared_ptr<const Problem> problem, Revive(claim.run_id()));
  const db::RunId id = claim.run_id();
  std::unique_lock lock(mutex_);
  if (!dispatcher_.runs().contains(id)) return v1::CLAIM_OUTCOME_RETRY;
  const std::optional<int> best_gates = dispatcher_.runs().at(id).best_gates;
  dispatcher_.BeginProof(worker, id);
  lock.unlock();
  const absl::Cleanup end_proof = [&] {
    const std::lock_guard again(mutex_);
    dispatcher_.EndProof(worker, id, SteadyNow());
  };

  if (claim.has_plain()) {
    ASSIGN_OR_RETURN(const int gates, problem->ProvePlain(claim.plain()));
    return CommitPlain(id, gates);
  }
  ASSIGN_OR_RETURN(const Circuit circuit, problem->strategy().Decode(claim.record()));
  if (!Beats(circuit.gate_count(), best_gates)) return v1::CLAIM_OUTCOME_SUPERSEDED;
  ASSIGN_OR_RETURN(const Record record, problem->Prove(claim.record()));
  return Commit(id, worker, record);
}

absl::StatusOr<v1::ClaimOutcome> Coordinator::CommitPlain(db::RunId id, int gates) {
  const std::lock_guard writing(writing_);
  std::unique_lock lock(mutex_);
  LiveRun& run = dispatcher_.runs().at(id);
  db::RunTotals totals = run.totals;
  if (gates >= totals.plain_gates) return v1::CLAIM_OUTCOME_SUPERSEDED;
  lock.unlock();

  totals.plain_gates = gates;
  RETURN_IF_ERROR(store_.Save({.runs = {{.run = id, .totals = totals}}}));
  lock.lock();
  run.totals.plain_gates = gates;
  return v1::CLAIM_OUTCOME_STORED;
}

absl::StatusOr<v1::ClaimOutcome> Coordinator::Commit(db::RunId id, db::WorkerId worker,
                                                     const Record& record) {
  const Verdict& verdict = record.verdict;
  const std::lock_guard writing(writing_);
  std::unique_lock lock(mutex_);
  LiveRun& run = dispatcher_.runs().at(id);
  if (!Beats(verdict.gates, run.best_gates)) return v1::CLAIM_OUTCOME_SUPERSEDED;
  db::RunTotals totals = run.totals;
  lock.unlock();

  totals.plain_gates = std::min(totals.plain_gates, record.function_gates);
  RETURN_IF_ERROR(store_.AddRecord(id,
                                   {.worker = worker,
                                    .gates = verdict.gates,
                                    .depth = verdict.depth,
                                    .faults = verdict.faults,
                                    .fitness = record.fitness,
                                    .genotype = record.genotype,
                                    .blif = WriteBlif(record.netlist)},
                                   totals));
  Log("run ", id, ": proved ", Counted(verdict.gates, "gate"), " from worker ", worker);
  lock.lock();
  run.best_gates = verdict.gates;
  run.best_genotype = record.genotype;
  run.totals.plain_gates = totals.plain_gates;
  run.unsaved = true;
  return v1::CLAIM_OUTCOME_STORED;
}

}  // namespace tscgrid
