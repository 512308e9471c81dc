// The one libpqxx connection behind a store. Private to this folder.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <pqxx/pqxx>
#include <string>
#include <utility>

#include "common/base/status.h"

namespace tscgrid::db {

// Thread-safe. It holds an advisory lock on the database for as long as it is connected, so that
// two coordinators never share one.
class Connection {
 public:
  explicit Connection(std::string url) : url_(std::move(url)) {}

  // Runs `work` in a transaction and commits it. If the connection turns out to have died before
  // the commit, it runs once more on a new one. Exceptions become errors.
  absl::Status Run(const std::function<void(pqxx::work&)>& work);

  template <class T>
  absl::StatusOr<T> Get(const std::function<T(pqxx::work&)>& work) {
    T result{};
    RETURN_IF_ERROR(Run([&](pqxx::work& transaction) { result = work(transaction); }));
    return result;
  }

 private:
  absl::Status Connect();

  const std::string url_;
  std::mutex mutex_;
  std::unique_ptr<pqxx::connection> connection_;
  int backend_ = 0;  // The server process that holds the lock.
};

// A timestamp column as RFC 3339 text.
std::string TimeOf(const std::string& column);

// A parameter for decode($n, 'hex'), and a column selected as encode(column, 'hex').
std::string ToHex(const std::string& bytes);
std::string FromHex(const pqxx::field& field);

}  // namespace tscgrid::db
