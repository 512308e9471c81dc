#include "worker/claim_book.h"

#include "common/search/circuit_codec.h"

namespace tscgrid {

void ClaimBook::NoteStanding(int64_t run, Kind kind, int gates) {
  const std::lock_guard lock(mutex_);
  std::optional<int>& to_beat = to_beat_[{run, kind}];
  if (Beats(gates, to_beat)) to_beat = gates;
}

// Encoding can be slow, so it is done outside the lock, and only for a winner.
template <class Encode>
bool ClaimBook::Offer(Key key, std::optional<int> gates, const Encode& encode) {
  std::unique_lock lock(mutex_);
  if (!Beats(gates, to_beat_[key])) return false;
  lock.unlock();
  std::string bytes = encode();
  lock.lock();
  if (!Beats(gates, to_beat_[key])) return false;
  to_beat_[key] = gates;
  pending_[key] = {key.first, key.second, *gates, std::move(bytes)};
  return true;
}

bool ClaimBook::Collect(int64_t run, Island& island) {
  Offer({run, Kind::kPlain}, island.plain().Size(), [&] { return EncodePlain(island.plain()); });
  return Offer({run, Kind::kRecord}, island.best_gates(), [&] { return island.Best(); });
}

std::vector<ClaimBook::Claim> ClaimBook::Pending(size_t most) const {
  const std::lock_guard lock(mutex_);
  std::vector<Claim> claims;
  for (auto entry = pending_.begin(); entry != pending_.end() && claims.size() < most; ++entry) {
    claims.push_back(entry->second);
  }
  return claims;
}

void ClaimBook::Settle(const Claim& claim) {
  const std::lock_guard lock(mutex_);
  const auto entry = pending_.find({claim.run, claim.kind});
  if (entry != pending_.end() && entry->second.gates == claim.gates) pending_.erase(entry);
}

}  // namespace tscgrid
