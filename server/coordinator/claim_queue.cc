#include "server/coordinator/claim_queue.h"

#include <algorithm>
#include <tuple>

#include "proto/scores.h"

namespace tscgrid {

std::optional<v1::ClaimOutcome> ClaimQueue::OutcomeOf(db::WorkerId worker,
                                                      const std::string& digest) const {
  const auto found = outcomes_.find(Ticket(worker, digest));
  return found == outcomes_.end() ? std::nullopt : std::optional(found->second);
}

bool ClaimQueue::Offer(Job job) {
  const db::RunId run = job.claim.run_id();
  const auto account = runs_.find(run);
  const bool has_jobs = account != runs_.end();
  if (has_jobs && account->second.proving == Ticket(job.worker, job.digest)) return false;
  int own = 0;
  for (Job& other : waiting_) {
    if (other.worker != job.worker) continue;
    ++own;
    if (other.claim.run_id() == run && other.claim.has_plain() == job.claim.has_plain() &&
        other.claim.front_delay() == job.claim.front_delay()) {
      if (other.digest == job.digest) return false;
      other = std::move(job);
      return true;
    }
  }
  // A claim that states no size may be no record and no offence either, so it must not crowd others
  // out.
  const int share = StatesCost(job.claim) ? 1 : 4;
  if (own >= kMostPerWorker || waiting_.size() >= kMostWaiting / share ||
      (has_jobs && account->second.jobs >= kMostPerRun / share)) {
    return false;
  }
  ++runs_.try_emplace(run, Account{.spent = frontier_}).first->second.jobs;
  waiting_.push_back(std::move(job));
  return true;
}

std::optional<ClaimQueue::Job> ClaimQueue::Take() {
  const auto rank = [&](const Job& job) {
    const Account& account = runs_.at(job.claim.run_id());
    return std::tuple(account.proving.has_value(), account.spent, job.claim.run_id(),
                      !StatesCost(job.claim), ScoreOf(job.claim).cost);
  };
  const auto next = std::min_element(waiting_.begin(), waiting_.end(),
                                     [&](const Job& a, const Job& b) { return rank(a) < rank(b); });
  if (next == waiting_.end()) return std::nullopt;
  Account& account = runs_.at(next->claim.run_id());
  if (account.proving) return std::nullopt;
  account.proving = Ticket(next->worker, next->digest);
  frontier_ = std::max(frontier_, account.spent);
  Job job = std::move(*next);
  waiting_.erase(next);
  return job;
}

void ClaimQueue::Finish(const Job& job, v1::ClaimOutcome outcome, absl::Duration spent) {
  Account& account = runs_.at(job.claim.run_id());
  account.proving.reset();
  account.spent += spent;
  if (--account.jobs == 0) runs_.erase(job.claim.run_id());
  if (outcome != v1::CLAIM_OUTCOME_RETRY) Remember(job, outcome);
}

void ClaimQueue::Remember(const Job& job, v1::ClaimOutcome outcome) {
  const Ticket ticket(job.worker, job.digest);
  if (!outcomes_.emplace(ticket, outcome).second) return;
  oldest_first_.push_back(ticket);
  if (oldest_first_.size() <= kOutcomesKept) return;
  outcomes_.erase(oldest_first_.front());
  oldest_first_.pop_front();
}

}  // namespace tscgrid
