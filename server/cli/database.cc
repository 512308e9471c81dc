// The commands that go to a grid's database and not to its coordinator: `db url` and `backup`.
#include <cstdlib>
#include <future>
#include <iostream>

#include "common/base/signals.h"
#include "common/base/status.h"
#include "db/backup.h"
#include "db/private_server.h"
#include "server/cli/commands.h"
#include "server/cli/output.h"
#include "server/cli/state_folder.h"

namespace tscgrid {
namespace {

absl::Status BackUpUntilStopped(const std::string& url, const std::string& file,
                                StopSignals& signals) {
  std::stop_source stop;
  std::future<absl::Status> result =
      std::async(std::launch::async, [&] { return db::WriteBackup(url, file, stop.get_token()); });
  while (result.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (signals.Wait({})) stop.request_stop();
  }
  return result.get();
}

// The database of an `up` that is not running is started for the purpose.
absl::Status BackUpFolder(const StateFolder& folder, const std::string& file,
                          StopSignals& signals) {
  if (db::PrivateServer::IsIn(folder.path())) {
    db::ForgetClientEnvironment();
    if (const absl::StatusOr<Descriptor> lock = folder.Claim(); lock.ok()) {
      ASSIGN_OR_RETURN(const db::PrivateServer server, db::PrivateServer::Start(folder.path()));
      return BackUpUntilStopped(server.Url(), file, signals);
    }
  }
  ASSIGN_OR_RETURN(const std::string url, folder.ReadDatabaseUrl(false));
  return BackUpUntilStopped(url, file, signals);
}

}  // namespace

absl::Status Backup(const Arguments& arguments) {
  StopSignals signals;
  std::string url = arguments.database_url;
  if (const char* named = std::getenv("TSCGRID_DB");
      url.empty() && arguments.folder.empty() && named != nullptr)
    url = named;
  RETURN_IF_ERROR(url.empty() ? BackUpFolder(StateFolder::OfExisting(arguments.folder),
                                             arguments.backup, signals)
                              : BackUpUntilStopped(url, arguments.backup, signals));
  std::error_code ignored;
  const uintmax_t bytes = std::filesystem::file_size(arguments.backup, ignored);
  if (arguments.json) {
    PrintJson({{"file", arguments.backup}, {"bytes", bytes}});
  } else {
    std::cout << "Saved " << arguments.backup
              << ". It holds the grid's TLS key, so keep it secret.\n";
  }
  return absl::OkStatus();
}

absl::Status PrintDatabaseUrl(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const std::string url,
                   StateFolder::OfExisting(arguments.folder).ReadDatabaseUrl(arguments.read_only));
  if (url.empty()) {
    return absl::UnavailableError(
        "there is no read-only role; give the coordinator's own role CREATEROLE, and restart it");
  }
  if (arguments.json) {
    PrintJson({{"url", url}});
  } else {
    std::cout << url << "\n";
  }
  return absl::OkStatus();
}

}  // namespace tscgrid
