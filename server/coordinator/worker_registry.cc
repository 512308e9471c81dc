#include "server/coordinator/worker_registry.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {

void WorkerRegistry::Load(const std::vector<db::Worker>& workers) {
  for (const db::Worker& worker : workers) {
    ids_[worker.key_digest] = worker.id;
    members_[worker.id] = {worker.token, worker.offences, worker.rejected_claims};
    if (IsShutOut(worker.id)) ++usage_by_token_[worker.token].offenders;
  }
}

absl::Status WorkerRegistry::CheckMember(db::WorkerId id, const std::string& key_digest,
                                         db::TokenId token, absl::Time now,
                                         absl::Duration interval) {
  Member& member = members_.at(id);
  if (IsShutOut(id)) {
    return absl::PermissionDeniedError(absl::StrCat(
        "worker ", id, " is shut out for sending false or malformed circuits, which can mean ",
        "failing hardware; the operator can lift that with `tscgrid token pardon ", member.token,
        "`"));
  }
  if (member.token != token && usage_by_token_[member.token].present.contains(key_digest)) {
    return absl::ResourceExhaustedError("this worker is at work under another token");
  }
  if (member.calls.Take(now, kCallBurst, interval / kCallsPerInterval)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the worker is over the limit of ", kCallsPerInterval, " calls an interval"));
}

absl::Status WorkerRegistry::CheckNewcomer(TokenUsage& usage, const Caller& caller,
                                           absl::Time now) {
  if (usage.offenders >= kOffendersToCloseToken) {
    return absl::ResourceExhaustedError(absl::StrCat("this token admits no new workers, because ",
                                                     usage.offenders, " of its own are shut out"));
  }
  const int hourly = 2 * caller.max_workers + 10;
  if (usage.newcomers.Take(now, hourly, absl::Hours(1) / hourly)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("this token is over its limit of ", hourly, " new workers an hour"));
}

absl::StatusOr<std::optional<db::WorkerId>> WorkerRegistry::Admit(const Caller& caller,
                                                                  const std::string& key_digest,
                                                                  const v1::SyncRequest& request,
                                                                  absl::Time now,
                                                                  absl::Duration interval) {
  TokenUsage& usage = usage_by_token_[caller.token];
  if ((usage.answers_paid_at - now) > absl::Seconds(kAnswerBurstBytes / kAnswerBytesPerSecond)) {
    return absl::ResourceExhaustedError("this token is over its limit of traffic");
  }
  std::optional<db::WorkerId> id;
  if (const auto known = ids_.find(key_digest); known != ids_.end()) id = known->second;
  if (id) RETURN_IF_ERROR(CheckMember(*id, key_digest, caller.token, now, interval));
  if (!usage.present.contains(key_digest)) {
    if (static_cast<int>(usage.present.size()) >= caller.max_workers) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "this token is at its limit of ", Counted(caller.max_workers, "worker"), " at once"));
    }
    if (!id || members_.at(*id).token != caller.token) {
      RETURN_IF_ERROR(CheckNewcomer(usage, caller, now));
    }
  }
  if (request.leaving()) {
    usage.present.erase(key_digest);
  } else {
    usage.present[key_digest] = now;
  }
  if (id) {
    Member& member = members_.at(*id);
    if (member.token == caller.token && member.session == request.session()) return id;
    member.token = caller.token;
    member.session = request.session();
  }
  applicants_[key_digest] = {
      {key_digest, caller.token, request.name(), request.version(), request.vector_target(),
       request.islands_size(),
       request.volunteer_key().empty() ? "" : Digest(request.volunteer_key())},
      request.session()};
  return id;
}

std::vector<db::Worker> WorkerRegistry::Applicants() const {
  std::vector<db::Worker> workers;
  for (const auto& [digest, applicant] : applicants_) workers.push_back(applicant.worker);
  return workers;
}

void WorkerRegistry::Enrolled(const db::Worker& applicant, db::WorkerId id) {
  const auto latest = applicants_.find(applicant.key_digest);
  const auto profile = [](const db::Worker& w) {
    return std::tie(w.token, w.name, w.version, w.vector_target, w.threads, w.volunteer_digest);
  };
  if (ids_.emplace(applicant.key_digest, id).second) {
    members_[id] = {.token = latest->second.worker.token, .session = latest->second.session};
  }
  if (profile(latest->second.worker) == profile(applicant)) applicants_.erase(latest);
}

void WorkerRegistry::CountAnswer(db::TokenId token, size_t bytes, absl::Time now) {
  absl::Time& paid_at = usage_by_token_[token].answers_paid_at;
  paid_at =
      std::max(paid_at, now) + absl::Seconds(static_cast<double>(bytes) / kAnswerBytesPerSecond);
}

void WorkerRegistry::Expire(absl::Time cutoff) {
  for (auto& [token, usage] : usage_by_token_) {
    absl::erase_if(usage.present, [&](const auto& entry) { return entry.second < cutoff; });
  }
}

void WorkerRegistry::Forget(const std::string& key_digest) {
  const auto known = ids_.find(key_digest);
  if (known == ids_.end()) return;
  members_.erase(known->second);
  unsaved_.erase(known->second);
  ids_.erase(known);
}

// A claim can outlast its sender's membership.
bool WorkerRegistry::IsShutOut(db::WorkerId id) const {
  return members_.contains(id) && members_.at(id).offences >= kOffencesToShutOut;
}

bool WorkerRegistry::CountOffence(db::WorkerId id, bool is_claim) {
  if (!members_.contains(id)) return false;
  Member& member = members_.at(id);
  unsaved_.insert(id);
  if (is_claim) ++member.rejected_claims;
  if (++member.offences != kOffencesToShutOut) return false;
  ++usage_by_token_[member.token].offenders;
  return true;
}

void WorkerRegistry::Pardon(db::TokenId token) {
  usage_by_token_[token].offenders = 0;
  for (auto& [id, member] : members_) {
    if (member.token == token) member.offences = 0;
  }
}

std::vector<db::Activity::Conduct> WorkerRegistry::TakeConduct() {
  std::vector<db::Activity::Conduct> conduct;
  for (const db::WorkerId id : std::exchange(unsaved_, {})) {
    const Member& member = members_.at(id);
    conduct.push_back({id, member.rejected_claims, member.offences, IsShutOut(id)});
  }
  return conduct;
}

void WorkerRegistry::ReturnConduct(const std::vector<db::Activity::Conduct>& conduct) {
  for (const db::Activity::Conduct& entry : conduct) unsaved_.insert(entry.worker);
}

}  // namespace tscgrid
