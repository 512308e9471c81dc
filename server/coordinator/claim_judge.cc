#include "server/coordinator/claim_judge.h"

#include <algorithm>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/circuit/depth.h"
#include "common/search/encoding/circuit_codec.h"
#include "server/coordinator/membership.h"

namespace tscgrid {

bool ClaimJudge::HasClaims() {
  const MutexLock lock(state_.mutex);
  return !state_.claims.empty();
}

bool ClaimJudge::JudgeNext(absl::Duration patience, const std::stop_token& stop) {
  MutexLock lock(state_.mutex);
  std::optional<ClaimQueue::Job> job;
  state_.claims_changed.wait_for(lock, stop, absl::ToChronoMicroseconds(patience),
                                 [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(state_.mutex) {
                                   return job || (job = state_.claims.Take());
                                 });
  if (!job) return false;
  const bool shut_out = state_.registry.IsShutOut(job->worker);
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
  state_.claims.Finish(*job, outcome, spent);
  if (is_false) {
    RecordOffence(
        state_, metrics_, job->worker, true,
        absl::StrCat("a claim on run ", job->claim.run_id(), ": ", verdict.status().message()));
  }
  state_.claims_changed.notify_one();
  return true;
}

// A claim on a run that has ended is judged like any other: a smaller circuit is never turned away.
// Only kInvalidArgument is the worker's fault.
absl::StatusOr<v1::ClaimOutcome> ClaimJudge::Judge(const ClaimQueue::Job& job,
                                                   const std::stop_token& stop) {
  const v1::Claim& claim = job.claim;
  std::shared_ptr<const Problem> problem;
  std::optional<Score> to_beat;
  absl::Status found = loader_.WithRun(claim.run_id(), [&](db::Store&) {
    const MutexLock lock(state_.mutex);
    const LiveRun& run = state_.run(claim.run_id());
    problem = run.problem;
    to_beat = run.ToBeat(claim);
    return absl::OkStatus();
  });
  if (absl::IsUnavailable(found)) return found;
  if (problem == nullptr) return v1::CLAIM_OUTCOME_UNKNOWN_RUN;

  const Circuit& seed = problem->seed();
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
    ASSIGN_OR_RETURN(const Cost plain, ProvePlain(*problem, claim.plain(), stop));
    return Commit(job, plain, std::nullopt);
  }
  ASSIGN_OR_RETURN(const Record record,
                   ProveRecord(*problem, claim.record(), circuit, {.stop = stop}));
  return Commit(job, record.function_cost, record);
}

absl::StatusOr<v1::ClaimOutcome> ClaimJudge::Commit(const ClaimQueue::Job& job, Cost plain,
                                                    const std::optional<Record>& record) {
  const db::RunId id = job.claim.run_id();
  const Score score = record ? record->score() : Score{plain};
  const db::Record row = record ? ToRow(*record, job.worker) : db::Record();
  v1::ClaimOutcome outcome = v1::CLAIM_OUTCOME_SUPERSEDED;
  RETURN_IF_ERROR(loader_.WithRun(id, [&](db::Store& store) {
    MutexLock lock(state_.mutex);
    if (!Beats(score, state_.run(id).ToBeat(job.claim))) return absl::OkStatus();
    db::RunTotals totals = state_.run(id).totals;
    lock.unlock();

    totals.plain_gates = std::min(totals.plain_gates, ToGates(plain));
    RETURN_IF_ERROR(record ? store.AddRecord(id, row, totals)
                           : store.Save({.runs = {{.run = id, .totals = totals}}}));
    outcome = v1::CLAIM_OUTCOME_STORED;
    lock.lock();
    LiveRun& run = state_.run(id);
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

}  // namespace tscgrid
