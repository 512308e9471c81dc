#include "server/coordinator/access.h"

#include <algorithm>

#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "proto/limits.h"
#include "proto/token_header.h"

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
    if (token.revoked) {
      revoked_.insert(token.digest);
    } else {
      valid_[token.digest] = CallerWith(token);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<db::Token> AccessList::Add(const std::string& secret, const std::string& role,
                                          const std::string& label, int64_t max_workers) {
  if (role != kVolunteer && role != kOperator) {
    return BadInput("the role '", Printable(role), "' is neither volunteer nor operator");
  }
  RETURN_IF_ERROR(CheckLabel("the token's label", label));
  constexpr int kMostWorkers = 1'000'000;
  if (max_workers < 1 || max_workers > kMostWorkers) {
    return BadInput("a token's limit is from 1 to ", kMostWorkers, " workers");
  }
  ASSIGN_OR_RETURN(db::Token token,
                   store_.AddToken({.role = role,
                                    .label = label,
                                    .digest = Digest(secret),
                                    .max_workers = static_cast<int>(max_workers)}));
  const MutexLock lock(mutex_);
  valid_[token.digest] = CallerWith(token);
  return token;
}

absl::StatusOr<AccessList::NewToken> AccessList::Create(const std::string& role,
                                                        const std::string& label,
                                                        int64_t max_workers) {
  NewToken created{.secret = NewSecret()};
  ASSIGN_OR_RETURN(created.token, Add(created.secret, role, label, max_workers));
  return created;
}

absl::StatusOr<db::Token> AccessList::Adopt(const std::string& secret, const std::string& role,
                                            const std::string& label, int64_t max_workers) {
  if (secret.size() != NewSecret().size())
    return BadInput("the join string's token is not one that `tscgrid token create` made");
  ASSIGN_OR_RETURN(const std::vector<db::Token> tokens, store_.ListTokens());
  const auto known = std::ranges::find(tokens, Digest(secret), &db::Token::digest);
  if (known == tokens.end()) return Add(secret, role, label, max_workers);
  if (known->revoked) return BadInput("that is token ", known->id, ", which was revoked");
  return *known;
}

absl::StatusOr<db::Token> AccessList::Revoke(db::TokenId id) {
  ASSIGN_OR_RETURN(db::Token token, store_.RevokeToken(id));
  const MutexLock lock(mutex_);
  valid_.erase(token.digest);
  revoked_.insert(token.digest);
  return token;
}

absl::StatusOr<Caller> AccessList::Check(const std::string& secret, const std::string& role) const {
  const std::string digest = Digest(secret);
  const MutexLock lock(mutex_);
  const auto found = valid_.find(digest);
  if (revoked_.contains(digest)) return absl::UnauthenticatedError(kTokenRevoked);
  if (found == valid_.end()) {
    return absl::UnauthenticatedError(
        "the coordinator does not know this token; if its database was restored, the operator can "
        "let it in again with `tscgrid token adopt`");
  }
  if (role == kOperator && !found->second.is_operator) {
    return absl::PermissionDeniedError("this needs an operator's token, and that is a volunteer's");
  }
  return found->second;
}

}  // namespace tscgrid
