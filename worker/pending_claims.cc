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
  return {{claim.run_id(), claim.run_mark()},
          claim.has_plain()         ? kPlain
          : claim.has_front_delay() ? claim.front_delay()
                                    : kRecord};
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
  if (Entry* const entry = Open({run, kPlain})) entry->standing = Score{standing.plain};
  if (Entry* const entry = Open({run, kRecord})) entry->standing = standing.best;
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
bool PendingClaims::Collect(RunName run, Island& island, const CostModel& model, Cost plain) {
  const auto claim_of = [&](Cost cost) {
    v1::Claim claim;
    claim.set_run_id(run.id);
    claim.set_run_mark(run.mark);
    SetCost(cost, model, claim);
    return claim;
  };
  if (Wants({run, kPlain}, Score{plain})) {
    v1::Claim claim = claim_of(plain);
    claim.set_plain(EncodePlain(island.plain()));
    Offer(claim);
  }
  for (const auto& [place, genotype] : island.trade_offs()) {
    if (!Wants({run, place.delay}, Score{place.cost})) continue;
    v1::Claim claim = claim_of(place.cost);
    claim.set_front_delay(place.delay);
    claim.set_record(genotype);
    Offer(claim);
  }
  const std::optional<Score> score = island.best_score();
  if (!score || !Wants({run, kRecord}, score)) return false;
  v1::Claim claim = claim_of(score->cost);
  claim.set_depth(score->depth);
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
