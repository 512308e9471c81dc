#include "worker/pending_claims.h"

#include "common/search/encoding/circuit_codec.h"
#include "proto/limits.h"

namespace tscgrid {

namespace {

Score AsScore(uint32_t gates, uint32_t depth) {
  return {static_cast<int>(gates), static_cast<int>(depth)};
}
Score AsScore(const v1::Claim& claim) { return AsScore(claim.gates(), claim.depth()); }

}  // namespace

bool PendingClaims::Entry::Wants(std::optional<Score> score) const {
  return Beats(score, standing) && score != rejected &&
         (!pending || Beats(score, AsScore(*pending)));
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
  const std::lock_guard lock(mutex_);
  if (Entry* const entry = Open({run, true}))
    entry->standing = AsScore(assignment.plain_gates(), 0);
  if (Entry* const entry = Open({run, false})) {
    entry->standing.reset();
    if (assignment.has_best_gates())
      entry->standing = AsScore(assignment.best_gates(), assignment.best_depth());
  }
}

bool PendingClaims::Wants(const Key& key, std::optional<Score> score) {
  const std::lock_guard lock(mutex_);
  const Entry* const entry = Open(key);
  return entry != nullptr && entry->Wants(score);
}

bool PendingClaims::Offer(const v1::Claim& claim) {
  const std::lock_guard lock(mutex_);
  Entry* const entry = Open(KeyOf(claim));
  if (entry == nullptr || !entry->Wants(AsScore(claim))) return false;
  entry->pending = claim;
  changed_ = true;
  change_.notify_all();
  return true;
}

// Encoding can be slow, so it is done outside the lock, and only for a winner.
bool PendingClaims::Collect(RunName run, Island& island) {
  v1::Claim claim;
  claim.set_run_id(run.id);
  claim.set_run_mark(run.mark);
  if (Wants({run, true}, Score{island.plain().Size()})) {
    claim.set_gates(island.plain().Size());
    claim.set_plain(EncodePlain(island.plain()));
    Offer(claim);
  }
  if (!Wants({run, false}, island.best_score())) return false;
  claim.set_gates(island.best_score()->gates);
  claim.set_depth(island.best_score()->depth);
  claim.set_record(island.Best());
  return Offer(claim);
}

void PendingClaims::Restore(const v1::Claim& claim) { Offer(claim); }

std::vector<v1::Claim> PendingClaims::Pending(bool all) const {
  const std::lock_guard lock(mutex_);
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
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(KeyOf(claim));
  if (outcome == v1::CLAIM_OUTCOME_RETRY || found == entries_.end()) return;
  Entry& entry = found->second;
  if (outcome == v1::CLAIM_OUTCOME_REJECTED) {
    entry.rejected = AsScore(claim);
  } else if (Beats(AsScore(claim), entry.standing)) {
    entry.standing = AsScore(claim);
  }
  if (!entry.pending || AsScore(*entry.pending) != AsScore(claim)) return;
  entry.pending.reset();
  changed_ = true;
  change_.notify_all();
}

bool PendingClaims::AwaitChange(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  change_.wait(lock, stop, [&] { return changed_; });
  changed_ = false;
  return !stop.stop_requested();
}

}  // namespace tscgrid
