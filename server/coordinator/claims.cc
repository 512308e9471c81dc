// The coordinator's side of a worker's call: who is calling, and whether its claims are true.
#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/circuit/depth.h"
#include "common/search/encoding/circuit_codec.h"
#include "proto/limits.h"
#include "server/coordinator/coordinator.h"

namespace tscgrid {
namespace {

// Depth does not count for a plain circuit.
std::optional<Score> ToBeat(const v1::Claim& claim, const LiveRun& run) {
  return claim.has_plain() ? Score{run.standing().plain} : run.best;
}

void TellToWait(const v1::SyncRequest& request, absl::Duration wait, v1::SyncResponse& response) {
  for (int i = 0; i < request.islands_size(); ++i) response.add_assignments();
  for (int i = 0; i < request.claims_size(); ++i) response.add_outcomes(v1::CLAIM_OUTCOME_RETRY);
  response.set_interval_ms(absl::ToInt64Milliseconds(wait));
}

}  // namespace

absl::Status Coordinator::Sync(const Caller& caller, const v1::SyncRequest& request,
                               v1::SyncResponse& response) {
  const std::string key_digest = Digest(request.worker_key());
  std::vector<ClaimQueue::Job> jobs;
  for (const v1::Claim& claim : request.claims()) {
    ClaimQueue::Job& job = jobs.emplace_back(ClaimQueue::Job{0, caller.is_operator, claim});
    job.claim.DiscardUnknownFields();
    job.digest = Digest(job.claim.SerializeAsString());
  }
  response.set_grid_id(store_.grid_id());

  std::unique_lock lock(mutex_);
  const absl::Time now = clock_();
  ASSIGN_OR_RETURN(const std::optional<db::WorkerId> worker,
                   registry_.Admit(caller, key_digest, request, now, dispatcher_.Interval()));
  if (!worker) {
    TellToWait(request, dispatcher_.Interval() / 4, response);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const std::string complaint,
                   dispatcher_.Sync(*worker, caller.is_operator, request, now, response));
  if (!complaint.empty()) Blame(*worker, false, "a migrant: " + complaint);
  for (ClaimQueue::Job& job : jobs) {
    job.worker = *worker;
    response.add_outcomes(Receive(std::move(job)));
  }
  registry_.CountAnswer(caller.token, response.ByteSizeLong(), now);
  lock.unlock();
  if (request.leaving()) Log({"worker_left", {{"worker", *worker}}}, "worker ", *worker, " left");
  return absl::OkStatus();
}

v1::ClaimOutcome Coordinator::Receive(ClaimQueue::Job job) {
  if (const auto outcome = claims_.OutcomeOf(job.worker, job.digest)) return *outcome;
  const v1::Claim& claim = job.claim;
  if (std::max(claim.record().size(), claim.plain().size()) > kMaxGenotypeBytes) {
    Blame(job.worker, true, absl::StrCat("a claim of over ", kMaxGenotypeBytes, " bytes"));
    claims_.Remember(job, v1::CLAIM_OUTCOME_REJECTED);
    return v1::CLAIM_OUTCOME_REJECTED;
  }
  // A private run does not exist, as far as a volunteer can tell.
  const auto listed = catalogue_.find(claim.run_id());
  if (listed == catalogue_.end() || (listed->second.is_private && !job.trusted) ||
      (claim.run_mark() != 0 && claim.run_mark() != static_cast<uint64_t>(listed->second.mark))) {
    return v1::CLAIM_OUTCOME_UNKNOWN_RUN;
  }
  const auto run = dispatcher_.runs().find(claim.run_id());
  if (run != dispatcher_.runs().end() && claim.has_gates() &&
      !Beats(ScoreOf(claim), ToBeat(claim, run->second)))
    return v1::CLAIM_OUTCOME_SUPERSEDED;
  if (claims_.Offer(std::move(job))) claims_changed_.notify_one();
  return v1::CLAIM_OUTCOME_RETRY;
}

void Coordinator::Blame(db::WorkerId worker, bool is_claim, const std::string& why) {
  metrics_.CountOffence();
  const bool shuts_out = registry_.CountOffence(worker, is_claim);
  unlogged_.push_back({worker, why, shuts_out});
  if (shuts_out) dispatcher_.Dismiss(worker);
}

bool Coordinator::HasClaims() {
  const std::lock_guard lock(mutex_);
  return !claims_.empty();
}

bool Coordinator::JudgeNext(absl::Duration patience, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  std::optional<ClaimQueue::Job> job;
  claims_changed_.wait_for(lock, stop, absl::ToChronoMicroseconds(patience),
                           [&] { return job || (job = claims_.Take()); });
  if (!job) return false;
  const bool shut_out = registry_.IsShutOut(job->worker);
  lock.unlock();

  const absl::Time start = SteadyNow();
  const absl::StatusOr<v1::ClaimOutcome> verdict =
      shut_out ? v1::CLAIM_OUTCOME_RETRY : Judge(*job, stop);
  const absl::Duration spent = SteadyNow() - start;
  const bool is_false = absl::IsInvalidArgument(verdict.status());
  const bool is_unknown = absl::IsResourceExhausted(verdict.status());
  if (is_unknown)
    Warn({"proof_unknown", {{"run", job->claim.run_id()}}}, verdict.status().message());
  const v1::ClaimOutcome outcome = verdict.value_or(
      is_false || is_unknown ? v1::CLAIM_OUTCOME_REJECTED : v1::CLAIM_OUTCOME_RETRY);
  metrics_.CountClaim(
      absl::AsciiStrToLower(absl::StripPrefix(v1::ClaimOutcome_Name(outcome), "CLAIM_OUTCOME_")),
      spent);

  lock.lock();
  claims_.Finish(*job, outcome, spent);
  if (is_false) {
    Blame(job->worker, true,
          absl::StrCat("a claim on run ", job->claim.run_id(), ": ", verdict.status().message()));
  }
  claims_changed_.notify_one();
  return true;
}

// A claim on a run that has ended is judged like any other: a smaller circuit is never turned away.
// Only kInvalidArgument is the worker's fault.
absl::StatusOr<v1::ClaimOutcome> Coordinator::Judge(const ClaimQueue::Job& job,
                                                    const std::stop_token& stop) {
  const v1::Claim& claim = job.claim;
  std::shared_ptr<const Problem> problem;
  std::optional<Score> to_beat;
  const absl::Status found = WithRun(claim.run_id(), [&](LiveRun& run) {
    const std::lock_guard lock(mutex_);
    problem = run.problem;
    to_beat = ToBeat(claim, run);
    return absl::OkStatus();
  });
  if (absl::IsUnavailable(found)) return found;
  if (problem == nullptr) return v1::CLAIM_OUTCOME_UNKNOWN_RUN;

  const Circuit& seed = problem->seed();
  if (!claim.has_plain()) RETURN_IF_ERROR(problem->strategy().CheckForm(claim.record()));
  ASSIGN_OR_RETURN(
      const Circuit circuit,
      claim.has_plain()
          ? DecodePlain({seed.inputs, static_cast<int>(seed.outputs.size())}, claim.plain())
          : DecodeRecord(*problem, claim.record()));
  const Score score{problem->cost_model().Of(circuit), claim.has_plain() ? 0 : Depth(circuit)};
  if (claim.has_gates() && ScoreOf(claim).cost != score.cost) {
    return BadInput("it has ", Counted(ToGates(score.cost), "gate"), ", not ", claim.gates());
  }
  if (claim.has_depth() && ScoreOf(claim).depth != score.depth) {
    return BadInput("it has a depth of ", score.depth, ", not ", claim.depth());
  }
  if (!Beats(score, to_beat)) return v1::CLAIM_OUTCOME_SUPERSEDED;
  if (claim.has_plain()) {
    ASSIGN_OR_RETURN(const Cost plain, ProvePlain(*problem, claim.plain()));
    return Commit(job, plain, std::nullopt);
  }
  ASSIGN_OR_RETURN(const Record record, ProveRecord(*problem, claim.record(), circuit, stop));
  return Commit(job, record.function_cost, record);
}

absl::StatusOr<v1::ClaimOutcome> Coordinator::Commit(const ClaimQueue::Job& job, Cost plain,
                                                     const std::optional<Record>& record) {
  const db::RunId id = job.claim.run_id();
  const Score score = record ? record->score() : Score{plain};
  v1::ClaimOutcome outcome = v1::CLAIM_OUTCOME_SUPERSEDED;
  RETURN_IF_ERROR(WithRun(id, [&](LiveRun& run) {
    std::unique_lock lock(mutex_);
    if (!Beats(score, ToBeat(job.claim, run))) return absl::OkStatus();
    db::RunTotals totals = run.totals;
    lock.unlock();

    totals.plain_gates = std::min(totals.plain_gates, ToGates(plain));
    RETURN_IF_ERROR(record ? store_.AddRecord(id, ToRow(*record, job.worker), totals)
                           : store_.Save({.runs = {{.run = id, .totals = totals}}}));
    outcome = v1::CLAIM_OUTCOME_STORED;
    lock.lock();
    run.totals.plain_gates = totals.plain_gates;
    if (!record) return absl::OkStatus();
    run.best = score;
    run.best_genotype = record->genotype;
    run.unsaved = true;
    lock.unlock();
    Log({"record",
         {{"run", id},
          {"worker", job.worker},
          {"gates", ToGates(score.cost)},
          {"depth", score.depth}}},
        "run ", id, ": proved ", Counted(ToGates(score.cost), "gate"), " of depth ", score.depth,
        " from worker ", job.worker);
    return absl::OkStatus();
  }));
  return outcome;
}

absl::StatusOr<db::Token> Coordinator::Pardon(db::TokenId token) {
  const std::lock_guard writing(writing_);
  ASSIGN_OR_RETURN(db::Token pardoned, store_.PardonToken(token));
  const std::lock_guard lock(mutex_);
  registry_.Pardon(token);
  return pardoned;
}

}  // namespace tscgrid
