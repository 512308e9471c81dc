// A coordinator as `serve` and `up` run it: a standby until the database is its own, and again if
// another takes that over.
#pragma once

#include <memory>
#include <optional>
#include <thread>

#include "absl/status/statusor.h"
#include "server/cli/backup_schedule.h"
#include "server/cli/commands.h"
#include "server/cli/state_folder.h"
#include "server/coordinator/server.h"
#include "server/web/web_server.h"

namespace tscgrid {

class Host {
 public:
  // Checks the arguments, and starts nothing.
  static absl::StatusOr<Host> For(const Arguments& arguments);

  // Call it about once a second. An error is the end.
  absl::Status Supervise(const std::string& database_url);

  bool active() const { return server_ != nullptr; }
  const StateFolder& folder() const { return folder_; }

  // Keeps other coordinators out of the folder from now on. Supervise does it when it has to.
  absl::Status ClaimFolder();

  // This machine's join string for the role, kept from start to start unless it is revoked. The
  // host is active.
  absl::StatusOr<JoinString> LocalJoin(const std::string& role);

  void Announce() const;

  // Stops the coordinator, and keeps the folder.
  void Stop();

 private:
  explicit Host(const Arguments& arguments) : folder_(arguments.folder), json_(arguments.json) {}

  absl::Status TakeOver(const std::string& database_url);

  StateFolder folder_;
  bool json_;
  ServerOptions options_;
  WebOptions web_options_;
  bool has_seen_database_ = false;
  absl::StatusCode waiting_for_ = absl::StatusCode::kOk;
  Descriptor folder_lock_;
  std::unique_ptr<Server> server_;
  std::unique_ptr<WebServer> web_;
  std::optional<BackupSchedule> backups_;
  std::jthread backing_up_;
};

}  // namespace tscgrid
