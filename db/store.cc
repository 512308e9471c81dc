#include "db/store.h"

#include "db/connection.h"
#include "db/migrations.h"

namespace tscgrid::db {

Store::Store(const std::string& url) : connection_(std::make_unique<Connection>(url)) {}

Store::~Store() = default;

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& url) {
  std::unique_ptr<Store> store(new Store(url));
  RETURN_IF_ERROR(Migrate(*store->connection_, Migrations()));
  int64_t term = 0;
  RETURN_IF_ERROR(store->connection_->Run([&](pqxx::work& transaction) {
    const pqxx::row grid = FirstRow(transaction, "SELECT id, term + 1, vacant FROM internal.grid");
    store->grid_id_ = grid[0].as<int64_t>();
    term = grid[1].as<int64_t>();
    store->was_vacant_ = grid[2].as<bool>();
    transaction.exec(R"(
        UPDATE internal.grid SET term = term + 1, vacant = false;
        DELETE FROM internal.islands;
        UPDATE internal.workers SET online = false WHERE online)");
  }));
  store->connection_->BeginTerm(term);
  return store;
}

absl::Status Store::Confirm() {
  return connection_->Run([](pqxx::work&) {});
}

// A change to a row fits in its old page even on a full disk. A temporary table has to grow each
// time, and pg_dump holds no lock that would keep it from being emptied.
absl::Status Store::ConfirmWriting() {
  return connection_->Run([](pqxx::work& transaction) {
    transaction.exec("UPDATE internal.grid SET vacant = vacant");
    if (!FirstRow(transaction, "SELECT has_database_privilege(current_database(), 'TEMP')")[0]
             .as<bool>())
      return;
    transaction.exec(R"(
        CREATE TEMPORARY TABLE IF NOT EXISTS write_probe (filler text) ON COMMIT DELETE ROWS;
        INSERT INTO write_probe SELECT repeat('x', 1000) FROM generate_series(1, 64))");
  });
}

absl::Time Store::confirmed_at() const { return connection_->confirmed_at(); }
bool Store::deposed() const { return connection_->deposed(); }

absl::Status Store::Vacate() {
  return connection_->Run([](pqxx::work& transaction) {
    transaction.exec(R"(
        UPDATE internal.grid SET vacant = true;
        DELETE FROM internal.islands;
        UPDATE internal.workers SET online = false WHERE online)");
  });
}

}  // namespace tscgrid::db
