// A grid's whole database as one file, in pg_dump's custom format.
#pragma once

#include <filesystem>
#include <stop_token>
#include <string>

#include "absl/status/status.h"
#include "db/programs.h"

namespace tscgrid::db {

// What a backup's name has added while it is being written.
inline constexpr const char* kPartialBackup = ".partial-";

// The grid may be running. The file is replaced in one step, and only its owner can read it.
absl::Status WriteBackup(const std::string& url, const std::filesystem::path& file,
                         const std::stop_token& stop = {});

// Into an empty database. Fails unless that is then a grid's.
absl::Status RestoreBackup(const std::string& url, const std::filesystem::path& file,
                           const Programs& programs);

}  // namespace tscgrid::db
