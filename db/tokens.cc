// The store's tokens. Only their digests are kept.
#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

std::string Columns() {
  return absl::StrCat("id, role, label, digest, ", TimeOf("created_at"),
                      ", revoked_at IS NOT NULL");
}

std::vector<Token> ToTokens(const pqxx::result& rows) {
  std::vector<Token> tokens;
  for (const auto& row : rows) {
    tokens.push_back({row[0].as<TokenId>(), row[1].c_str(), row[2].c_str(), row[3].c_str(),
                      row[4].c_str(), row[5].as<bool>()});
  }
  return tokens;
}

}  // namespace

absl::StatusOr<Token> Store::AddToken(const std::string& role, const std::string& label,
                                      const std::string& digest) {
  return connection_->Get<Token>([&](pqxx::work& transaction) {
    return ToTokens(transaction.exec_params(
        "INSERT INTO internal.tokens (role, label, digest) VALUES ($1, $2, $3) RETURNING " +
            Columns(),
        role, label, digest))[0];
  });
}

absl::StatusOr<std::vector<Token>> Store::ListTokens() {
  return connection_->Get<std::vector<Token>>([](pqxx::work& transaction) {
    return ToTokens(transaction.exec("SELECT " + Columns() + " FROM internal.tokens ORDER BY id"));
  });
}

absl::StatusOr<Token> Store::RevokeToken(TokenId id) {
  std::vector<Token> tokens;
  RETURN_IF_ERROR(connection_->Run([&](pqxx::work& transaction) {
    tokens =
        ToTokens(transaction.exec_params("UPDATE internal.tokens SET revoked_at = "
                                         "coalesce(revoked_at, now()) WHERE id = $1 RETURNING " +
                                             Columns(),
                                         id));
  }));
  if (tokens.empty()) return absl::NotFoundError(absl::StrCat("there is no token ", id));
  return tokens[0];
}

}  // namespace tscgrid::db
