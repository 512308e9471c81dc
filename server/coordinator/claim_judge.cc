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
namespace {

// Fails unless it is what the claim says that it is. A plain circuit has only its score.
absl::StatusOr<Candidate> DecodeClaim(const Problem& problem, const v1::Claim& claim) {
  const CostModel& model = problem.cost_model();
  Candidate decoded;
  if (claim.has_plain()) {
    const Circuit& seed = problem.seed();
    ASSIGN_OR_RETURN(
        const Circuit plain,
        DecodePlain({seed.inputs, static_cast<int>(seed.outputs.size()), 0, model.is_area()},
                    claim.plain()));
    decoded.score = {problem.PlainCost(plain)};
  } else {
    ASSIGN_OR_RETURN(decoded, DecodeRecord(problem, claim.record()));
  }
  const Score score = decoded.score;
  if (const Cost stated = ScoreOf(claim).cost; StatesCost(claim) && stated != score.cost) {
    return model.is_area()
               ? BadInput("it has an area of ", ToArea(score.cost), ", not ", ToArea(stated))
               : BadInput("it has ", Counted(ToGates(score.cost), "gate"), ", not ",
                          stated.units());
  }
  if (claim.has_depth() && ScoreOf(claim).depth != score.depth)
    return BadInput("it has a depth of ", score.depth, ", not ", claim.depth());
  if (claim.has_front_delay() && !claim.has_plain()) {
    if (const int delay = TradeOffOf(problem, decoded).delay; delay != TradeOffOf(claim).delay)
      return BadInput("it has a delay of ", delay, ", not ", claim.front_delay());
  }
  return decoded;
}

void LogRecord(db::RunId id, const db::Record& row) {
  Log({"record", {{"run", id}, {"worker", row.worker}, {"gates", row.gates}, {"depth", row.depth}}},
      "run ", id, ": proved ",
      row.cells ? absl::StrCat("an area of ", row.cells->area, " in ", Counted(row.gates, "cell"))
                : Counted(row.gates, "gate"),
      row.flip_flops > 0 ? " and " + Counted(row.flip_flops, "flip-flop") : "",
      row.untested > 0 ? ", only fault-secure," : "", " of depth ", row.depth, " from worker ",
      row.worker);
}

}  // namespace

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
  absl::Status found = loader_.WithRun(claim.run_id(), [&](db::Store&) {
    const MutexLock lock(state_.mutex);
    problem = state_.run(claim.run_id()).problem;
    return absl::OkStatus();
  });
  if (absl::IsUnavailable(found)) return found;
  if (problem == nullptr) return v1::CLAIM_OUTCOME_UNKNOWN_RUN;

  ASSIGN_OR_RETURN(const Candidate decoded, DecodeClaim(*problem, claim));
  if (!IsWanted(claim, decoded.score)) return v1::CLAIM_OUTCOME_SUPERSEDED;
  if (claim.has_plain()) {
    ASSIGN_OR_RETURN(const PlainSize plain, ProvePlain(*problem, claim.plain(), stop));
    return Commit(job, plain, std::nullopt);
  }
  ASSIGN_OR_RETURN(const Record record,
                   ProveRecord(*problem, claim.record(), decoded, {.stop = stop}));
  return Commit(job, record.function, record);
}

// A run that has left memory meanwhile is asked again at the commit.
bool ClaimJudge::IsWanted(const v1::Claim& claim, Score score) {
  const MutexLock lock(state_.mutex);
  const LiveRun* const run = state_.FindRun(claim.run_id());
  return run == nullptr || run->Wants(claim, score);
}

absl::StatusOr<v1::ClaimOutcome> ClaimJudge::Commit(const ClaimQueue::Job& job,
                                                    const PlainSize& plain,
                                                    const std::optional<Record>& record) {
  const db::RunId id = job.claim.run_id();
  const Score score = record ? record->score() : Score{plain.cost};
  const db::Record row = record ? ToRow(*record, job.worker) : db::Record();
  v1::ClaimOutcome outcome = v1::CLAIM_OUTCOME_SUPERSEDED;
  RETURN_IF_ERROR(loader_.WithRun(id, [&](db::Store& store) {
    MutexLock lock(state_.mutex);
    if (!state_.run(id).Wants(job.claim, score)) return absl::OkStatus();
    const bool is_plainest = plain.cost < state_.run(id).plain;
    const bool is_best = record && Beats(score, state_.run(id).best);
    const db::RunTotals totals = state_.run(id).totals;
    lock.unlock();

    if (is_plainest) RETURN_IF_ERROR(store.AddPlain(id, ToRow(plain)));
    if (record)
      RETURN_IF_ERROR(is_best ? store.AddRecord(id, row, totals) : store.AddTradeOff(id, row));
    outcome = v1::CLAIM_OUTCOME_STORED;
    lock.lock();
    LiveRun& run = state_.run(id);
    run.plain = std::min(run.plain, plain.cost);
    if (!record) return absl::OkStatus();
    run.front.Add(record->trade_off(), {});
    run.EndStall();
    if (!is_best) return absl::OkStatus();
    run.NoteRecord(*record);
    lock.unlock();
    LogRecord(id, row);
    return absl::OkStatus();
  }));
  return outcome;
}

}  // namespace tscgrid
