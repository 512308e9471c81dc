// Claims on their way to the prover, and the outcomes that workers have yet to collect.
#pragma once

#include <cstdint>
#include <deque>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/time/time.h"
#include "db/rows.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// It has no clock, and is not thread-safe. A worker sends a claim again and again until it has an
// outcome, so one that finds no room, or is forgotten, is only delayed.
class ClaimQueue {
 public:
  static constexpr size_t kMostWaiting = 256;
  static constexpr int kMostPerWorker = 4;
  static constexpr int kMostPerRun = 64;
  static constexpr size_t kOutcomesKept = 20'000;

  struct Job {
    db::WorkerId worker = 0;
    bool trusted = false;  // It came under an operator's token.
    v1::Claim claim;
    std::string digest;  // Of the claim.
  };

  // The outcome, if this worker's claim with that digest has been judged.
  std::optional<v1::ClaimOutcome> OutcomeOf(db::WorkerId worker, const std::string& digest) const;

  // Says whether the job is new and has found room. It takes the place of one that the same worker
  // has waiting for the same prize.
  bool Offer(Job job);

  // The next job: of the run that has had the least time, among those that no other thread is
  // proving for, the smallest circuit. That one, if true, settles the others with no proof.
  std::optional<Job> Take();

  // Ends a job from Take. With CLAIM_OUTCOME_RETRY it is forgotten.
  void Finish(const Job& job, v1::ClaimOutcome outcome, absl::Duration spent);

  // For a job that needed no proof.
  void Remember(const Job& job, v1::ClaimOutcome outcome);

  bool Holds(db::RunId run) const { return runs_.contains(run); }
  bool empty() const { return runs_.empty(); }
  size_t waiting() const { return waiting_.size(); }

 private:
  using Ticket = std::pair<db::WorkerId, std::string>;

  struct Account {
    int jobs = 0;
    std::optional<Ticket> proving;
    absl::Duration spent;
  };

  std::list<Job> waiting_;
  std::map<db::RunId, Account> runs_;  // Those with a job, waiting or under way.
  absl::Duration frontier_;            // The time that the run last served had had.
  absl::flat_hash_map<Ticket, v1::ClaimOutcome> outcomes_;
  std::deque<Ticket> oldest_first_;
};

}  // namespace tscgrid
