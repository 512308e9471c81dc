#pragma once

#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "common/base/mutex.h"
#include "db/store.h"

namespace tscgrid {

inline constexpr const char* kVolunteer = "volunteer";
inline constexpr const char* kOperator = "operator";
inline constexpr int kDefaultMaxWorkers = 1000;

// What a valid token allows.
struct Caller {
  db::TokenId token = 0;
  bool is_operator = false;
  int max_workers = kDefaultMaxWorkers;
};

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

  absl::StatusOr<NewToken> Create(const std::string& role, const std::string& label,
                                  int64_t max_workers = kDefaultMaxWorkers);

  // Lets in a token that the database has lost, as by a restore. One that it has is left as it is.
  absl::StatusOr<db::Token> Adopt(const std::string& secret, const std::string& role,
                                  const std::string& label, int64_t max_workers);

  // Takes effect on the next call that bears the token.
  absl::StatusOr<db::Token> Revoke(db::TokenId id);

  // An operator's token also serves where a volunteer's is needed.
  absl::StatusOr<Caller> Check(const std::string& secret, const std::string& role) const;

 private:
  absl::StatusOr<db::Token> Add(const std::string& secret, const std::string& role,
                                const std::string& label, int64_t max_workers);

  db::Store& store_;
  mutable Mutex mutex_;
  absl::flat_hash_map<std::string, Caller> valid_ ABSL_GUARDED_BY(mutex_);  // By digest.
  absl::flat_hash_set<std::string> revoked_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace tscgrid
