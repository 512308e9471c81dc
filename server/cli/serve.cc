// The commands that host a grid: `serve`, `up` and `db url`.
#include <iostream>
#include <optional>
#include <utility>

#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/process.h"
#include "common/base/program.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "db/private_server.h"
#include "server/cli/commands.h"
#include "server/cli/output.h"
#include "server/cli/state_folder.h"
#include "server/coordinator/server.h"

namespace tscgrid {
namespace {

absl::StatusOr<ServerOptions> OptionsFrom(const Arguments& arguments) {
  ServerOptions options{.database_url = arguments.database_url,
                        .listen = arguments.listen,
                        .port = arguments.port,
                        .advertise = arguments.advertise};
  if (!arguments.interval.empty()) {
    ASSIGN_OR_RETURN(options.timing.interval,
                     At("--sync-interval", ParseDuration(arguments.interval)));
    if (options.timing.interval > absl::Minutes(10))
      return BadInput("--sync-interval is over the limit of 10m");
  }
  if (!arguments.lease.empty()) {
    ASSIGN_OR_RETURN(options.timing.lease, At("--lease", ParseDuration(arguments.lease)));
  }
  return options;
}

// Keeps the folder's token for the role from start to start, unless it has been revoked.
absl::StatusOr<JoinString> LocalJoin(const StateFolder& folder, Server& server,
                                     const std::string& role) {
  JoinString join = folder.ReadJoin(role).value_or(JoinString());
  if (!server.access().Check(join.token, role).ok()) {
    ASSIGN_OR_RETURN(const AccessList::NewToken created,
                     server.access().Create(role, "this machine"));
    join.token = created.secret;
  }
  join.address = server.local_address();
  RETURN_IF_ERROR(folder.WriteJoin(role, join));
  return join;
}

absl::StatusOr<std::unique_ptr<Server>> StartServer(const StateFolder& folder,
                                                    const ServerOptions& options) {
  ASSIGN_OR_RETURN(std::unique_ptr<Server> server, Server::Start(options));
  RETURN_IF_ERROR(folder.WriteDatabaseUrl(options.database_url));
  RETURN_IF_ERROR(LocalJoin(folder, *server, kOperator).status());
  return server;
}

void Announce(const Arguments& arguments, const StateFolder& folder, const Server& server) {
  if (arguments.json) {
    PrintJson({{"address", server.local_address()}, {"dir", folder.path().string()}});
  } else {
    std::cout << "The coordinator is ready on " << server.local_address() << ", with its state in "
              << folder.path().string() << ". Ctrl-C stops it." << std::endl;
  }
}

// The join string goes through the environment, to stay out of the process list.
absl::StatusOr<Process> StartWorker(const StateFolder& folder, Server& server, int threads) {
  ASSIGN_OR_RETURN(const JoinString join, LocalJoin(folder, server, kVolunteer));
  std::error_code ignored;
  const std::filesystem::path program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("tscgrid-worker");
  return Process::Start(
      {.arguments = {program, "--threads", absl::StrCat(threads), "--name", "local", "--state-dir",
                     std::filesystem::absolute(folder.path()) / "worker"},
       .environment = {"TSCGRID_JOIN=" + join.ToString()},
       .error_file = folder.path() / "worker.log"});
}

}  // namespace

absl::Status Serve(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const ServerOptions options, OptionsFrom(arguments));
  const StateFolder folder(arguments.folder);
  ASSIGN_OR_RETURN(const Descriptor lock, folder.Claim());
  StopSignals signals;
  ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, StartServer(folder, options));
  Announce(arguments, folder, *server);
  while (!signals.Wait(absl::Hours(1))) {
  }
  Log("stopping");
  return absl::OkStatus();
}

// The parts stop in the reverse of the order in which they start, so the worker's last record still
// reaches the coordinator, and the coordinator's last save the database.
absl::Status Up(const Arguments& arguments) {
  ASSIGN_OR_RETURN(ServerOptions options, OptionsFrom(arguments));
  const StateFolder folder(arguments.folder);
  ASSIGN_OR_RETURN(const Descriptor lock, folder.Claim());
  StopSignals signals;
  ASSIGN_OR_RETURN(db::PrivateServer database, db::PrivateServer::Start(folder.path()));
  options.database_url = database.Url();
  ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, StartServer(folder, options));
  std::optional<Process> worker;
  if (arguments.threads > 0) {
    ASSIGN_OR_RETURN(worker, StartWorker(folder, *server, arguments.threads));
  }
  Announce(arguments, folder, *server);

  absl::Duration restart_gap = absl::Seconds(1);
  absl::Time restart_at = absl::InfiniteFuture();
  while (!signals.Wait(absl::Seconds(1))) {
    RETURN_IF_ERROR(database.KeepAlive());
    if (SteadyNow() >= restart_at) {
      ASSIGN_OR_RETURN(worker, StartWorker(folder, *server, arguments.threads));
      restart_at = absl::InfiniteFuture();
    }
    const std::optional<int> code = worker ? worker->Wait() : std::nullopt;
    if (!code) continue;
    worker.reset();
    Log("the local worker ended with status ", *code, "; see worker.log");
    // One that gave up would only give up again. One that was killed may be short of memory.
    if (*code <= 128) continue;
    Log("starting it again in ", DescribeDuration(restart_gap));
    restart_at = SteadyNow() + restart_gap;
    restart_gap = std::min(2 * restart_gap, absl::Hours(1));
  }
  Log("stopping");
  return absl::OkStatus();
}

absl::Status PrintDatabaseUrl(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const std::string url, StateFolder(arguments.folder).ReadDatabaseUrl());
  if (arguments.json) {
    PrintJson({{"url", url}});
  } else {
    std::cout << url << "\n";
  }
  return absl::OkStatus();
}

}  // namespace tscgrid
