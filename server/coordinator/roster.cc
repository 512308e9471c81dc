#include "server/coordinator/roster.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {

void Roster::Load(const std::vector<db::Worker>& workers) {
  for (const db::Worker& worker : workers) {
    ids_[worker.key_digest] = worker.id;
    members_[worker.id] = {worker.token, worker.offences, worker.rejected_claims};
    if (IsShutOut(worker.id)) ++parties_[worker.token].offenders;
  }
}

absl::Status Roster::CheckMember(db::WorkerId id, const std::string& key_digest, db::TokenId token,
                                 absl::Time now, absl::Duration interval) {
  Member& member = members_.at(id);
  if (IsShutOut(id)) {
    return absl::PermissionDeniedError(absl::StrCat(
        "worker ", id, " is shut out for sending false or malformed circuits, which can mean ",
        "failing hardware; the operator can lift that with `tscgrid token pardon ", member.token,
        "`"));
  }
  if (member.token != token && parties_[member.token].present.contains(key_digest)) {
    return absl::ResourceExhaustedError("this worker is at work under another token");
  }
  if (member.calls.Take(now, kCallBurst, interval / kCallsPerInterval)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the worker is over the limit of ", kCallsPerInterval, " calls an interval"));
}

absl::Status Roster::CheckNewcomer(Party& party, const Caller& caller, absl::Time now) {
  if (party.offenders >= kOffendersToCloseToken) {
    return absl::ResourceExhaustedError(absl::StrCat("this token admits no new workers, because ",
                                                     party.offenders, " of its own are shut out"));
  }
  const int hourly = 2 * caller.max_workers + 10;
  if (party.newcomers.Take(now, hourly, absl::Hours(1) / hourly)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("this token is over its limit of ", hourly, " new workers an hour"));
}

absl::StatusOr<std::optional<db::WorkerId>> Roster::Admit(const Caller& caller,
                                                          const std::string& key_digest,
                                                          const v1::SyncRequest& request,
                                                          absl::Time now, absl::Duration interval) {
  Party& party = parties_[caller.token];
  if ((party.answers_paid_at - now) > absl::Seconds(kAnswerBurstBytes / kAnswerBytesPerSecond)) {
    return absl::ResourceExhaustedError("this token is over its limit of traffic");
  }
  std::optional<db::WorkerId> id;
  if (const auto known = ids_.find(key_digest); known != ids_.end()) id = known->second;
  if (id) RETURN_IF_ERROR(CheckMember(*id, key_digest, caller.token, now, interval));
  if (!party.present.contains(key_digest)) {
    if (static_cast<int>(party.present.size()) >= caller.max_workers) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "this token is at its limit of ", Counted(caller.max_workers, "worker"), " at once"));
    }
    if (!id || members_.at(*id).token != caller.token) {
      RETURN_IF_ERROR(CheckNewcomer(party, caller, now));
    }
  }
  if (request.leaving()) {
    party.present.erase(key_digest);
  } else {
    party.present[key_digest] = now;
  }
  if (id) {
    Member& member = members_.at(*id);
    if (member.token == caller.token && member.session == request.session()) return id;
    member.token = caller.token;
    member.session = request.session();
  }
  applicants_[key_digest] = {{key_digest, caller.token, request.name(), request.version(),
                              request.vector_target(), request.islands_size()},
                             request.session()};
  return id;
}

std::vector<db::Worker> Roster::Applicants() const {
  std::vector<db::Worker> workers;
  for (const auto& [digest, applicant] : applicants_) workers.push_back(applicant.worker);
  return workers;
}

void Roster::Enrolled(const db::Worker& applicant, db::WorkerId id) {
  const auto latest = applicants_.find(applicant.key_digest);
  const auto profile = [](const db::Worker& w) {
    return std::tie(w.token, w.name, w.version, w.vector_target, w.threads);
  };
  if (ids_.emplace(applicant.key_digest, id).second) {
    members_[id] = {.token = latest->second.worker.token, .session = latest->second.session};
  }
  if (profile(latest->second.worker) == profile(applicant)) applicants_.erase(latest);
}

void Roster::CountAnswer(db::TokenId token, size_t bytes, absl::Time now) {
  absl::Time& paid_at = parties_[token].answers_paid_at;
  paid_at =
      std::max(paid_at, now) + absl::Seconds(static_cast<double>(bytes) / kAnswerBytesPerSecond);
}

void Roster::Expire(absl::Time cutoff) {
  for (auto& [token, party] : parties_) {
    absl::erase_if(party.present, [&](const auto& entry) { return entry.second < cutoff; });
  }
}

bool Roster::CountOffence(db::WorkerId id, bool is_claim) {
  Member& member = members_.at(id);
  unsaved_.insert(id);
  if (is_claim) ++member.rejected_claims;
  if (++member.offences != kOffencesToShutOut) return false;
  ++parties_[member.token].offenders;
  return true;
}

void Roster::Pardon(db::TokenId token) {
  parties_[token].offenders = 0;
  for (auto& [id, member] : members_) {
    if (member.token == token) member.offences = 0;
  }
}

std::vector<db::Activity::Conduct> Roster::TakeConduct() {
  std::vector<db::Activity::Conduct> conduct;
  for (const db::WorkerId id : std::exchange(unsaved_, {})) {
    const Member& member = members_.at(id);
    conduct.push_back({id, member.rejected_claims, member.offences, IsShutOut(id)});
  }
  return conduct;
}

void Roster::ReturnConduct(const std::vector<db::Activity::Conduct>& conduct) {
  for (const db::Activity::Conduct& entry : conduct) unsaved_.insert(entry.worker);
}

}  // namespace tscgrid
