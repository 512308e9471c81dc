#include "worker/pending_claims.h"

#include "common/search/encoding/circuit_codec.h"
#include "proto/limits.h"
#include "proto/scores.h"

namespace tscgrid {

bool PendingClaims::Entry::Wants(std::optional<Score> score) const {
  return Beats(score, standing) && score != rejected &&
         (!pending || Beats(score, ScoreOf(*pending)));
}

PendingClaims::Key PendingClaims::KeyOf(const v1::Claim& claim) {
  return {{claim.run_id(), claim.run_mark()}, claim.has_plain()};
}

PendingClaims::Entry* PendingClaims::Open(const Key& key) {
  if (!entries_.contains(key) && entries_.size() >= kMostEntries) {
    std::erase_if(entries_, [](const auto& entry) { return !entry.second.pending; });
    if (entries_.size() >= kMostEntries) return nullptr;
  }
  return &entries_[key];
}

void PendingClaims::NoteStanding(const v1::Assignment& assignment) {
  const RunName run{assignment.run_id(), assignment.run_mark()};
  const MutexLock lock(mutex_);
  const Standing standing = StandingOf(assignment);
  if (Entry* const entry = Open({run, true})) entry->standing = Score{standing.plain};
  if (Entry* const entry = Open({run, false})) entry->standing = standing.best;
}

bool PendingClaims::Wants(const Key& key, std::optional<Score> score) {
  const MutexLock lock(mutex_);
  const Entry* const entry = Open(key);
  return entry != nullptr && entry->Wants(score);
}

bool PendingClaims::Offer(const v1::Claim& claim) {
  const MutexLock lock(mutex_);
  Entry* const entry = Open(KeyOf(claim));
  if (entry == nullptr || !entry->Wants(ScoreOf(claim))) return false;
  entry->pending = claim;
  changed_ = true;
  change_.notify_all();
  return true;
}

// Encoding can be slow, so it is done outside the lock, and only for a winner.
bool PendingClaims::Collect(RunName run, Island& island, const CostModel& model) {
  v1::Claim claim;
  claim.set_run_id(run.id);
  claim.set_run_mark(run.mark);
  if (const Cost plain = model.Of(island.plain()); Wants({run, true}, Score{plain})) {
    SetCost(plain, claim);
    claim.set_plain(EncodePlain(island.plain()));
    Offer(claim);
  }
  const std::optional<Score> score = island.best_score();
  if (!score || !Wants({run, false}, score)) return false;
  SetScore(*score, claim);
  claim.set_record(island.Best());
  return Offer(claim);
}

void PendingClaims::Restore(const v1::Claim& claim) { Offer(claim); }

std::vector<v1::Claim> PendingClaims::Pending(bool all) const {
  const MutexLock lock(mutex_);
  std::vector<v1::Claim> claims;
  size_t bytes = 0;
  for (const auto& [key, entry] : entries_) {
    if (!entry.pending) continue;
    bytes += entry.pending->ByteSizeLong();
    if (!all && (claims.size() == kMaxClaimsPerSync || bytes > kMaxSyncBytes / 2)) break;
    claims.push_back(*entry.pending);
  }
  return claims;
}

void PendingClaims::Settle(const v1::Claim& claim, v1::ClaimOutcome outcome) {
  const MutexLock lock(mutex_);
  const auto found = entries_.find(KeyOf(claim));
  if (outcome == v1::CLAIM_OUTCOME_RETRY || found == entries_.end()) return;
  Entry& entry = found->second;
  if (outcome == v1::CLAIM_OUTCOME_REJECTED) {
    entry.rejected = ScoreOf(claim);
  } else if (Beats(ScoreOf(claim), entry.standing)) {
    entry.standing = ScoreOf(claim);
  }
  if (!entry.pending || ScoreOf(*entry.pending) != ScoreOf(claim)) return;
  entry.pending.reset();
  changed_ = true;
  change_.notify_all();
}

bool PendingClaims::AwaitChange(const std::stop_token& stop) {
  MutexLock lock(mutex_);
  change_.wait(lock, stop, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return changed_; });
  changed_ = false;
  return !stop.stop_requested();
}

}  // namespace tscgrid
