#include "server/coordinator/access.h"

#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "proto/limits.h"

namespace tscgrid {
namespace {

Caller CallerWith(const db::Token& token) {
  return {token.id, token.role == kOperator, token.max_workers};
}

}  // namespace

absl::Status AccessList::Load() {
  ASSIGN_OR_RETURN(const std::vector<db::Token> tokens, store_.ListTokens());
  const MutexLock lock(mutex_);
  for (const db::Token& token : tokens) {
    if (!token.revoked) valid_[token.digest] = CallerWith(token);
  }
  return absl::OkStatus();
}

absl::StatusOr<AccessList::NewToken> AccessList::Create(const std::string& role,
                                                        const std::string& label,
                                                        int64_t max_workers) {
  if (role != kVolunteer && role != kOperator) {
    return BadInput("the role '", Printable(role), "' is neither volunteer nor operator");
  }
  RETURN_IF_ERROR(CheckLabel("the token's label", label));
  constexpr int kMostWorkers = 1'000'000;
  if (max_workers < 1 || max_workers > kMostWorkers) {
    return BadInput("a token's limit is from 1 to ", kMostWorkers, " workers");
  }
  NewToken created{.secret = NewSecret()};
  ASSIGN_OR_RETURN(created.token, store_.AddToken({.role = role,
                                                   .label = label,
                                                   .digest = Digest(created.secret),
                                                   .max_workers = static_cast<int>(max_workers)}));
  const MutexLock lock(mutex_);
  valid_[created.token.digest] = CallerWith(created.token);
  return created;
}

absl::StatusOr<db::Token> AccessList::Revoke(db::TokenId id) {
  ASSIGN_OR_RETURN(db::Token token, store_.RevokeToken(id));
  const MutexLock lock(mutex_);
  valid_.erase(token.digest);
  return token;
}

absl::StatusOr<Caller> AccessList::Check(const std::string& secret, const std::string& role) const {
  const std::string digest = Digest(secret);
  const MutexLock lock(mutex_);
  const auto found = valid_.find(digest);
  if (found == valid_.end()) {
    return absl::UnauthenticatedError(
        "the coordinator does not know this token, or it was revoked");
  }
  if (role == kOperator && !found->second.is_operator) {
    return absl::PermissionDeniedError("this needs an operator's token, and that is a volunteer's");
  }
  return found->second;
}

}  // namespace tscgrid
