#include "db/migrations.h"

#include "db/connection.h"

namespace tscgrid::db {

absl::Status Migrate(Connection& connection, std::span<const Migration> migrations) {
  const int known = static_cast<int>(migrations.size());
  int found = 0;
  RETURN_IF_ERROR(connection.Run([&](pqxx::work& transaction) {
    transaction.exec(R"(
      CREATE SCHEMA IF NOT EXISTS internal;
      CREATE TABLE IF NOT EXISTS internal.migrations (
        version    integer PRIMARY KEY,
        name       text NOT NULL,
        applied_at timestamptz NOT NULL DEFAULT now()
      ))");
    found = FirstRow(transaction, "SELECT coalesce(max(version), 0) FROM internal.migrations")[0]
                .as<int>();
    for (int version = found + 1; version <= known; ++version) {
      const Migration& migration = migrations[version - 1];
      transaction.exec(migration.sql);
      Execute(transaction, "INSERT INTO internal.migrations (version, name) VALUES ($1, $2)",
              version, std::string(migration.name));
    }
  }));
  if (found <= known) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat("the database is at version ", found,
                                             " and this tscgrid knows only version ", known,
                                             "; upgrade tscgrid"));
}

}  // namespace tscgrid::db
