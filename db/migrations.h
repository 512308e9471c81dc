#pragma once

#include <span>

#include "absl/status/status.h"

namespace tscgrid::db {

class Connection;

struct Migration {
  const char* name;
  const char* sql;
};

// The files of db/migrations, built into the program. Version n is the nth.
std::span<const Migration> Migrations();

// Applies those that the database lacks, all or none.
absl::Status Migrate(Connection& connection, std::span<const Migration> migrations);

}  // namespace tscgrid::db
