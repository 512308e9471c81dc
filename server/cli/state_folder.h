#pragma once

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"
#include "common/base/files.h"
#include "proto/join_string.h"

namespace tscgrid {

// Where a coordinator keeps its state, and where commands on the same machine find it.
class StateFolder {
 public:
  // An empty `path` means TSCGRID_DIR, or else the user's default.
  explicit StateFolder(const std::string& path);

  // The same, but the system service's if there is one and the user has no grid of their own.
  static StateFolder OfExisting(const std::string& path);

  const std::filesystem::path& path() const { return path_; }

  // Creates the folder, and keeps other coordinators out of it while the result lives.
  absl::StatusOr<Descriptor> Claim() const;

  // The join string for a role's local use. Reading fails with kUnavailable if there is none.
  absl::StatusOr<JoinString> ReadJoin(const std::string& role) const;
  absl::Status WriteJoin(const std::string& role, const JoinString& join) const;

  // The read-only one is empty if there is no such role.
  absl::StatusOr<std::string> ReadDatabaseUrl(bool read_only) const;
  absl::Status WriteDatabaseUrls(const std::string& full, const std::string& read_only) const;

 private:
  absl::StatusOr<std::string> Read(const std::string& name) const;

  std::filesystem::path path_;
};

}  // namespace tscgrid
