#include "db/store.h"

#include "db/connection.h"
#include "db/migrations.h"

namespace tscgrid::db {

Store::Store(const std::string& url) : connection_(std::make_unique<Connection>(url)) {}

Store::~Store() = default;

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& url) {
  std::unique_ptr<Store> store(new Store(url));
  RETURN_IF_ERROR(Migrate(*store->connection_, Migrations()));
  RETURN_IF_ERROR(store->connection_->Run([](pqxx::work& transaction) {
    transaction.exec(
        "DELETE FROM internal.islands; UPDATE internal.workers SET online = false WHERE online");
  }));
  return store;
}

}  // namespace tscgrid::db
