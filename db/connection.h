// The one libpqxx connection behind a store. Private to this folder.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/time/time.h"
#include "common/base/mutex.h"
#include "common/base/status.h"
#include "db/sql.h"

namespace tscgrid::db {

// Thread-safe. It holds an advisory lock on the database for as long as it is connected, so that
// two coordinators never write to one. The server ends the session of a holder that freezes.
class Connection {
 public:
  explicit Connection(std::string url) : url_(std::move(url)) {}

  // Runs `work` in a transaction and commits it. If the connection turns out to have died before
  // the commit, it runs once more on a new one. Exceptions become kUnavailable. Before BeginTerm,
  // kAborted means that someone else has the lock.
  absl::Status Run(const std::function<void(pqxx::work&)>& work);

  template <class T>
  absl::StatusOr<T> Get(const std::function<T(pqxx::work&)>& work) {
    T result{};
    RETURN_IF_ERROR(Run([&](pqxx::work& transaction) { result = work(transaction); }));
    return result;
  }

  const std::string& url() const { return url_; }

  // From now on, a reconnection that finds another term in internal.grid is the end of this one.
  void BeginTerm(int64_t term);
  bool deposed() const { return deposed_; }

  // The latest moment, by SteadyNow, at which the lock is known to have been held.
  absl::Time confirmed_at() const { return absl::FromUnixNanos(confirmed_at_); }

 private:
  absl::Status Connect() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::string url_;
  std::atomic<bool> deposed_ = false;
  std::atomic<int64_t> confirmed_at_ = INT64_MIN / 2;
  Mutex mutex_;
  std::unique_ptr<pqxx::connection> connection_ ABSL_GUARDED_BY(mutex_);
  int backend_ ABSL_GUARDED_BY(mutex_) = 0;  // The server process that holds the lock.
  std::optional<int64_t> term_ ABSL_GUARDED_BY(mutex_);
};

// What libpqxx threw, on one line.
absl::Status Unavailable(const std::exception& error);

// A timestamp column as RFC 3339 text.
std::string TimeOf(const std::string& column);

// A parameter for decode($n, 'hex'), and a column selected as encode(column, 'base64').
std::string ToHex(const std::string& bytes);
std::string FromBase64(const pqxx::field& field);

}  // namespace tscgrid::db
