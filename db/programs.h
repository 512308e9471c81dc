// The installed versions of PostgreSQL's own programs.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tscgrid::db {

struct Programs {
  std::filesystem::path folder;
  int version = 0;  // The major one.
};

// Each folder that has `program`, the preferred one first: TSCGRID_POSTGRES, then those of the
// system's packages from the newest down, and then those on PATH.
std::vector<Programs> ProgramsWith(const std::string& program);

// Unsets libpq's variables, such as PGSSLMODE. They are meant for the user's own servers, and would
// keep this process and its children from a private one. Call it before any thread starts.
void ForgetClientEnvironment();

}  // namespace tscgrid::db
