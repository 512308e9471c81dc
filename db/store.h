// Everything that must last, in PostgreSQL. Only this folder speaks SQL.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "db/rows.h"

namespace tscgrid::db {

class Connection;

// Thread-safe. Each call is one transaction, committed before it returns. kUnavailable means that
// the database could not be reached; the next call connects afresh.
class Store {
 public:
  // Connects, applies the migrations that the database lacks, and marks all workers offline. Fails
  // if another store has the database open, or if a later release has migrated it.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& url);
  ~Store();

  absl::StatusOr<RunId> AddRun(const RunDefinition& definition, int plain_gates);
  // With the specification, the seed and the best record's circuit. kNotFound if there is none.
  absl::StatusOr<Run> LoadRun(RunId id);
  // Without those, in order. All runs, or just one.
  absl::StatusOr<std::vector<Run>> ListRuns(std::optional<RunId> only = std::nullopt);
  absl::Status SetRunState(RunId id, const std::string& state, const std::string& stop_reason);

  // Storing the same size and depth twice has no further effect.
  absl::Status AddRecord(RunId id, const Record& record, const RunTotals& totals);

  // Finds the worker by its key, or adds it.
  absl::StatusOr<WorkerId> RegisterWorker(const std::string& key_digest, TokenId token,
                                          const Worker& worker);
  absl::StatusOr<std::vector<Worker>> ListWorkers();

  absl::Status Save(const Activity& activity);

  absl::StatusOr<Token> AddToken(const std::string& role, const std::string& label,
                                 const std::string& digest);
  absl::StatusOr<std::vector<Token>> ListTokens();
  absl::StatusOr<Token> RevokeToken(TokenId id);

 private:
  explicit Store(const std::string& url);

  std::unique_ptr<Connection> connection_;
};

// Creates the database `name` on the server of `url`, unless it exists.
absl::Status EnsureDatabase(const std::string& url, const std::string& name);

}  // namespace tscgrid::db
