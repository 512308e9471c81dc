// Who the workers are, whether each may call now, and how they have behaved.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "common/base/allowance.h"
#include "db/rows.h"
#include "server/coordinator/access.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// It has no clock or database, and is not thread-safe. It knows every worker that has joined and is
// not pruned, so that a returning one never waits for the database.
class WorkerRegistry {
 public:
  // Failing hardware can spoil a claim now and then, so one offence is not enough.
  static constexpr int kOffencesToShutOut = 5;
  // An offender can make a new key. Past this many, its token admits only workers it already has.
  static constexpr int kOffendersToCloseToken = 3;
  static constexpr int kCallsPerInterval = 20;
  static constexpr int kCallBurst = 100;
  // Of the answers to all of a token's workers.
  static constexpr int kAnswerBytesPerSecond = 16'000'000;
  static constexpr int kAnswerBurstBytes = 256'000'000;

  void Load(const std::vector<db::Worker>& workers);

  // The caller's id, or nothing if it is new and has yet to be enrolled. Fails with
  // kPermissionDenied for good, and with kResourceExhausted for now.
  absl::StatusOr<std::optional<db::WorkerId>> Admit(const Caller& caller,
                                                    const std::string& key_digest,
                                                    const v1::SyncRequest& request, absl::Time now,
                                                    absl::Duration interval);

  // Workers that are new or have restarted, to be stored. Give each one's id to Enrolled.
  std::vector<db::Worker> Applicants() const;
  void Enrolled(const db::Worker& applicant, db::WorkerId id);

  void CountAnswer(db::TokenId token, size_t bytes, absl::Time now);

  // Frees the places of those who were last heard before `cutoff`.
  void Expire(absl::Time cutoff);

  // It is enrolled afresh if it calls again.
  void Forget(const std::string& key_digest);

  // Says whether this is the offence that shuts the worker out.
  bool CountOffence(db::WorkerId id, bool is_claim);
  bool IsShutOut(db::WorkerId id) const;
  void Pardon(db::TokenId token);

  // What has changed since the last call. If saving it fails, give it back.
  std::vector<db::Activity::Conduct> TakeConduct();
  void ReturnConduct(const std::vector<db::Activity::Conduct>& conduct);

 private:
  struct Member {
    db::TokenId token = 0;
    int offences = 0;
    int rejected_claims = 0;
    uint64_t session = 0;
    Allowance calls;
  };

  struct Applicant {
    db::Worker worker;
    uint64_t session = 0;
  };

  // The workers of one token.
  struct TokenUsage {
    absl::flat_hash_map<std::string, absl::Time> present;  // When each key's digest last called.
    Allowance newcomers;
    absl::Time answers_paid_at = absl::InfinitePast();
    int offenders = 0;
  };

  absl::Status CheckMember(db::WorkerId id, const std::string& key_digest, db::TokenId token,
                           absl::Time now, absl::Duration interval);
  static absl::Status CheckNewcomer(TokenUsage& usage, const Caller& caller, absl::Time now);

  absl::flat_hash_map<std::string, db::WorkerId> ids_;  // By the digest of the key.
  absl::flat_hash_map<db::WorkerId, Member> members_;
  std::map<db::TokenId, TokenUsage> usage_by_token_;
  std::map<std::string, Applicant> applicants_;
  absl::flat_hash_set<db::WorkerId> unsaved_;
};

}  // namespace tscgrid
