#pragma once

#include <mutex>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "db/store.h"

namespace tscgrid {

inline constexpr const char* kVolunteer = "volunteer";
inline constexpr const char* kOperator = "operator";

// The tokens that let callers in. Thread-safe. Checking one does not touch the database.
class AccessList {
 public:
  struct NewToken {
    db::Token token;
    std::string secret;
  };

  // `store` outlives the list.
  explicit AccessList(db::Store& store) : store_(store) {}

  absl::Status Load();

  absl::StatusOr<NewToken> Create(const std::string& role, const std::string& label);

  // Takes effect on the next call that bears the token.
  absl::StatusOr<db::Token> Revoke(db::TokenId id);

  // An operator's token also serves where a volunteer's is needed.
  absl::StatusOr<db::TokenId> Check(const std::string& secret, const std::string& role) const;

 private:
  db::Store& store_;
  mutable std::mutex mutex_;
  absl::flat_hash_map<std::string, db::Token> valid_;  // By digest.
};

}  // namespace tscgrid
