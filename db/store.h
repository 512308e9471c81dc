// Everything that must last, in PostgreSQL. Only this folder speaks SQL.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "db/rows.h"

namespace tscgrid::db {

class Connection;

// Thread-safe. Each call is one transaction, committed before it returns. kUnavailable means that
// the database could not be reached; the next call connects afresh.
class Store {
 public:
  // Connects, applies the migrations that the database lacks, and marks all workers offline. Fails
  // with kAborted if another store has the database open. Also fails if a later release has
  // migrated it.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& url);
  ~Store();

  // No other store had the database at confirmed_at(), a SteadyNow time that each successful call
  // moves on. Once another store has had it, this one is deposed, and all its calls fail.
  absl::Status Confirm();
  // The same, and it fails unless a write that needs new room on the disk can be committed.
  absl::Status ConfirmWriting();
  absl::Time confirmed_at() const;
  bool deposed() const;
  // Tells the next store that this one's coordinator has stopped acting.
  absl::Status Vacate();
  bool was_vacant() const { return was_vacant_; }

  int64_t grid_id() const { return grid_id_; }
  // The stored key, which is `candidate` the first time.
  absl::StatusOr<std::string> AuthorityKey(const std::string& candidate);
  // Sets up a role that can only read the views, and gives its URL. Empty if the store's own role
  // may not create roles.
  absl::StatusOr<std::string> EnsureReader();

  absl::StatusOr<RunId> AddRun(const RunDefinition& definition, const Plain& plain,
                               const std::optional<Record>& first = std::nullopt);
  // For a run that was added while it was still being prepared.
  absl::Status CompleteRun(RunId id, const RunDefinition& definition, const RunTotals& totals,
                           const Plain& plain, const std::optional<Record>& first);
  // With the specification, the library, the seed, the last emigrants and the best record's
  // circuit. kNotFound if there is none.
  absl::StatusOr<Run> LoadRun(RunId id);
  // Without those, in order. All runs, or just one, which then has its front.
  absl::StatusOr<std::vector<Run>> ListRuns(std::optional<RunId> only = std::nullopt);
  absl::Status SetRunState(RunId id, const std::string& state, const std::string& stop_reason);
  // Also sets it running.
  absl::Status SetRunSettings(RunId id, const std::map<std::string, std::string>& settings);
  absl::Status SetRunWeight(RunId id, int weight);
  absl::Status SetRunName(RunId id, const std::string& name);
  absl::Status SetRunHidden(RunId id, bool hidden);
  // With its records and all else of it. Workers keep the credit that they earned there.
  absl::Status DeleteRun(RunId id);

  // Storing the same size and depth twice has no further effect.
  // It also goes on the run's front, if there is one, and so does a first record.
  absl::Status AddRecord(RunId id, const Record& record, const RunTotals& totals);
  // These two have no effect unless it is better than what is stored.
  absl::Status AddPlain(RunId id, const Plain& plain);
  absl::Status AddTradeOff(RunId id, const Record& record);
  // With its circuit. kNotFound if none has that delay, or without a library that depth.
  absl::StatusOr<Record> LoadTradeOff(RunId id, int delay);

  // Finds each worker by its key and brings it up to date, or adds it. The keys are distinct.
  absl::StatusOr<std::vector<WorkerId>> Enrol(const std::vector<Worker>& workers);
  absl::StatusOr<std::vector<Worker>> ListWorkers();
  // Takes those off that list that have been away for so long, unless they are shut out. Gives the
  // digests of their keys.
  absl::StatusOr<std::vector<std::string>> PruneWorkers(absl::Duration away);

  // For the web pages, and so without private or hidden runs. The JSON has the best record of each
  // run as "fame", and the work of each volunteer as "volunteers".
  absl::StatusOr<std::string> StandingsJson();
  absl::StatusOr<std::map<RunId, std::vector<Milestone>>> Milestones(
      const std::vector<RunId>& runs);

  absl::Status Save(const Activity& activity);

  absl::StatusOr<Token> AddToken(const Token& token);
  absl::StatusOr<std::vector<Token>> ListTokens();
  absl::StatusOr<Token> RevokeToken(TokenId id);
  // Clears the offences of its workers.
  absl::StatusOr<Token> PardonToken(TokenId id);

 private:
  explicit Store(const std::string& url);

  std::unique_ptr<Connection> connection_;
  int64_t grid_id_ = 0;
  bool was_vacant_ = false;
};

absl::Status NoSuchRun(RunId id);

// Creates the database `name` on the server of `url`, unless it exists.
absl::Status EnsureDatabase(const std::string& url, const std::string& name);

}  // namespace tscgrid::db
