#include "server/coordinator/access.h"

#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "proto/connection.h"

namespace tscgrid {

absl::Status AccessList::Load() {
  ASSIGN_OR_RETURN(const std::vector<db::Token> tokens, store_.ListTokens());
  const std::lock_guard lock(mutex_);
  for (const db::Token& token : tokens) {
    if (!token.revoked) valid_[token.digest] = token;
  }
  return absl::OkStatus();
}

absl::StatusOr<AccessList::NewToken> AccessList::Create(const std::string& role,
                                                        const std::string& label) {
  if (role != kVolunteer && role != kOperator) {
    return BadInput("the role '", Printable(role), "' is neither volunteer nor operator");
  }
  RETURN_IF_ERROR(CheckLabel("the token's label", label));
  NewToken created{.secret = NewSecret()};
  ASSIGN_OR_RETURN(created.token, store_.AddToken(role, label, Digest(created.secret)));
  const std::lock_guard lock(mutex_);
  valid_[created.token.digest] = created.token;
  return created;
}

absl::StatusOr<db::Token> AccessList::Revoke(db::TokenId id) {
  ASSIGN_OR_RETURN(db::Token token, store_.RevokeToken(id));
  const std::lock_guard lock(mutex_);
  valid_.erase(token.digest);
  return token;
}

absl::StatusOr<db::TokenId> AccessList::Check(const std::string& secret,
                                              const std::string& role) const {
  const std::string digest = Digest(secret);
  const std::lock_guard lock(mutex_);
  const auto found = valid_.find(digest);
  if (found == valid_.end()) {
    return absl::UnauthenticatedError(
        "the coordinator does not know this token, or it was revoked");
  }
  if (role == kOperator && found->second.role != kOperator) {
    return absl::PermissionDeniedError("this needs an operator's token, and that is a volunteer's");
  }
  return found->second.id;
}

}  // namespace tscgrid
