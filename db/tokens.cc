// The store's tokens. Only their digests are kept.
#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

std::string Columns() {
  return absl::StrCat("id, role, label, digest, ", TimeOf("created_at"),
                      ", revoked_at IS NOT NULL, max_workers");
}

std::vector<Token> ToTokens(const pqxx::result& rows) {
  std::vector<Token> tokens;
  for (const auto& row : rows) {
    tokens.push_back({row[0].as<TokenId>(), row[1].c_str(), row[2].c_str(), row[3].c_str(),
                      row[4].c_str(), row[5].as<bool>(), row[6].as<int>()});
  }
  return tokens;
}

// Runs `change`, with the id as $1, and reads the token back.
absl::StatusOr<Token> ChangeToken(Connection& connection, TokenId id, const std::string& change) {
  std::vector<Token> tokens;
  RETURN_IF_ERROR(connection.Run([&](pqxx::work& transaction) {
    Execute(transaction, change, id);
    tokens = ToTokens(
        Execute(transaction, "SELECT " + Columns() + " FROM internal.tokens WHERE id = $1", id));
  }));
  if (tokens.empty()) return absl::NotFoundError(absl::StrCat("there is no token ", id));
  return tokens[0];
}

}  // namespace

absl::StatusOr<Token> Store::AddToken(const Token& token) {
  return connection_->Get<Token>([&](pqxx::work& transaction) {
    return ToTokens(Execute(transaction,
                            "INSERT INTO internal.tokens (role, label, digest, max_workers) "
                            "VALUES ($1, $2, $3, $4) RETURNING " +
                                Columns(),
                            token.role, token.label, token.digest, token.max_workers))[0];
  });
}

absl::StatusOr<std::vector<Token>> Store::ListTokens() {
  return connection_->Get<std::vector<Token>>([](pqxx::work& transaction) {
    return ToTokens(transaction.exec("SELECT " + Columns() + " FROM internal.tokens ORDER BY id"));
  });
}

absl::StatusOr<Token> Store::RevokeToken(TokenId id) {
  return ChangeToken(
      *connection_, id,
      "UPDATE internal.tokens SET revoked_at = coalesce(revoked_at, now()) WHERE id = $1");
}

absl::StatusOr<Token> Store::PardonToken(TokenId id) {
  return ChangeToken(
      *connection_, id,
      "UPDATE internal.workers SET offences = 0, shut_out = false WHERE token_id = $1");
}

}  // namespace tscgrid::db
