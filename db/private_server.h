#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/base/files.h"
#include "common/base/process.h"
#include "db/programs.h"

namespace tscgrid::db {

// A PostgreSQL server of our own, with its data in one folder. It listens on loopback alone, and
// asks for a random password that only the folder's owner can read.
//
// It stops when this object is destroyed, and also if the thread that started it dies.
class PrivateServer {
 public:
  // Creates the cluster on first use. It keeps its port from start to start while that is free.
  // With `backup`, the cluster must be new and is filled from that, wholly or not at all. After a
  // restore that did not finish, a start without one fails.
  static absl::StatusOr<PrivateServer> Start(const std::filesystem::path& folder,
                                             const std::filesystem::path& backup = {});

  // Moves the cluster, which is not running, to the newest version of PostgreSQL. The old cluster
  // stays beside it, with a backup.
  static absl::Status Upgrade(const std::filesystem::path& folder);

  static bool IsIn(const std::filesystem::path& folder);

  // The URL of a database, with the password. "tscgrid" exists from the start.
  std::string Url(const std::string& database = "tscgrid") const;

  bool IsRunning() { return process_ && !process_->Wait(); }

  // Starts the server again if it has died.
  absl::Status KeepAlive();

  // A clean shutdown. KeepAlive undoes it.
  void Stop() { process_.reset(); }

 private:
  PrivateServer() = default;

  static absl::StatusOr<PrivateServer> In(const std::filesystem::path& folder);
  absl::Status ChooseAccount();
  absl::Status FindPrograms();
  absl::Status Create(const std::filesystem::path& backup);
  // Makes a cluster under another name, which it leaves in `data_`, and stops it again.
  absl::Status DraftCluster(const std::filesystem::path& backup);
  void RemoveDrafts() const;
  absl::Status ChoosePort();
  absl::Status Launch();
  absl::StatusOr<Process> Run(std::vector<std::string> arguments) const;
  std::filesystem::path AsServerSees(const std::string& name) const;
  absl::Status Failure(const std::string& what) const;

  std::filesystem::path folder_;
  Programs programs_;  // Of the cluster's version.
  Programs newest_;
  std::string data_;  // The cluster's name.
  std::optional<Account> account_;
  Descriptor cluster_;  // The folder that the server owns.
  std::string password_;
  int port_ = 0;
  std::optional<Process> process_;
};

}  // namespace tscgrid::db
