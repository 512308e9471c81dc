#include "worker/claim_book.h"

#include "common/search/encoding/circuit_codec.h"
#include "proto/limits.h"

namespace tscgrid {

namespace {

Score AsScore(uint32_t gates, uint32_t depth) {
  return {static_cast<int>(gates), static_cast<int>(depth)};
}
Score AsScore(const v1::Claim& claim) { return AsScore(claim.gates(), claim.depth()); }

}  // namespace

bool ClaimBook::Page::Wants(std::optional<Score> score) const {
  return Beats(score, standing) && score != rejected &&
         (!pending || Beats(score, AsScore(*pending)));
}

ClaimBook::Key ClaimBook::KeyOf(const v1::Claim& claim) {
  return {{claim.run_id(), claim.run_mark()}, claim.has_plain()};
}

ClaimBook::Page* ClaimBook::Open(const Key& key) {
  if (!pages_.contains(key) && pages_.size() >= kMostPages) {
    std::erase_if(pages_, [](const auto& entry) { return !entry.second.pending; });
    if (pages_.size() >= kMostPages) return nullptr;
  }
  return &pages_[key];
}

void ClaimBook::NoteStanding(const v1::Assignment& assignment) {
  const RunName run{assignment.run_id(), assignment.run_mark()};
  const std::lock_guard lock(mutex_);
  if (Page* const page = Open({run, true})) page->standing = AsScore(assignment.plain_gates(), 0);
  if (Page* const page = Open({run, false})) {
    page->standing.reset();
    if (assignment.has_best_gates())
      page->standing = AsScore(assignment.best_gates(), assignment.best_depth());
  }
}

bool ClaimBook::Wants(const Key& key, std::optional<Score> score) {
  const std::lock_guard lock(mutex_);
  const Page* const page = Open(key);
  return page != nullptr && page->Wants(score);
}

bool ClaimBook::Offer(const v1::Claim& claim) {
  const std::lock_guard lock(mutex_);
  Page* const page = Open(KeyOf(claim));
  if (page == nullptr || !page->Wants(AsScore(claim))) return false;
  page->pending = claim;
  changed_ = true;
  change_.notify_all();
  return true;
}

// Encoding can be slow, so it is done outside the lock, and only for a winner.
bool ClaimBook::Collect(RunName run, Island& island) {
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

void ClaimBook::Restore(const v1::Claim& claim) { Offer(claim); }

std::vector<v1::Claim> ClaimBook::Pending(bool all) const {
  const std::lock_guard lock(mutex_);
  std::vector<v1::Claim> claims;
  size_t bytes = 0;
  for (const auto& [key, page] : pages_) {
    if (!page.pending) continue;
    bytes += page.pending->ByteSizeLong();
    if (!all && (claims.size() == kMaxClaimsPerSync || bytes > kMaxSyncBytes / 2)) break;
    claims.push_back(*page.pending);
  }
  return claims;
}

void ClaimBook::Settle(const v1::Claim& claim, v1::ClaimOutcome outcome) {
  const std::lock_guard lock(mutex_);
  const auto found = pages_.find(KeyOf(claim));
  if (outcome == v1::CLAIM_OUTCOME_RETRY || found == pages_.end()) return;
  Page& page = found->second;
  if (outcome == v1::CLAIM_OUTCOME_REJECTED) {
    page.rejected = AsScore(claim);
  } else if (Beats(AsScore(claim), page.standing)) {
    page.standing = AsScore(claim);
  }
  if (!page.pending || AsScore(*page.pending) != AsScore(claim)) return;
  page.pending.reset();
  changed_ = true;
  change_.notify_all();
}

bool ClaimBook::AwaitChange(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  change_.wait(lock, stop, [&] { return changed_; });
  changed_ = false;
  return !stop.stop_requested();
}

}  // namespace tscgrid
