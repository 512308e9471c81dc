// The commands that host a grid: `serve` and `up`.
#include <optional>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "common/base/backoff.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/process.h"
#include "common/base/program.h"
#include "common/base/secrets.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "db/private_server.h"
#include "server/cli/host.h"

namespace tscgrid {
namespace {

// The worker of `up`. It is started again whenever it ends, unless its token was revoked.
class LocalWorker {
 public:
  explicit LocalWorker(int threads) : threads_(threads) {}

  absl::Status Supervise(Host& host) {
    RotateLog(host.folder().path() / "worker.log", 16 << 20);
    if (const std::optional<int> code = process_ ? process_->Wait() : std::nullopt) {
      process_.reset();
      if (SteadyNow() - start_at_ > absl::Hours(1)) backoff_.Reset();
      const bool again = *code != static_cast<int>(ExitCode::kService);
      start_at_ = again ? SteadyNow() + backoff_.Next() : absl::InfiniteFuture();
      Warn({"local_worker_ended", {{"status", *code}}}, "the local worker ended with status ",
           *code, again ? " and will be started again" : "", "; see worker.log");
    }
    if (process_ || threads_ == 0 || !host.active() || SteadyNow() < start_at_) {
      return absl::OkStatus();
    }
    start_at_ = SteadyNow();
    // An operator's token, so that it can work on private runs.
    ASSIGN_OR_RETURN(const JoinString join, host.LocalJoin(kOperator));
    const std::filesystem::path folder = std::filesystem::absolute(host.folder().path());
    std::error_code ignored;
    const std::filesystem::path program =
        std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("tscgrid-worker");
    ASSIGN_OR_RETURN(
        process_, Process::Start({.arguments = {program, "--threads", absl::StrCat(threads_),
                                                "--name", "local", "--priority", "normal",
                                                "--on-battery", "--state-dir", folder / "worker"},
                                  .environment = {"TSCGRID_JOIN=" + join.ToString()},
                                  .error_file = folder / "worker.log"}));
    return absl::OkStatus();
  }

 private:
  const int threads_;
  Backoff backoff_{absl::Seconds(1), absl::Hours(1), NewIdentifier()};
  absl::Time start_at_ = absl::InfinitePast();  // The last start, or the next.
  std::optional<Process> process_;
};

absl::Status SuperviseUntilStopped(Host& host, StopSignals& signals,
                                   const std::function<absl::Status()>& supervise) {
  bool announced = false;
  do {
    RETURN_IF_ERROR(supervise());
    if (host.active() && !std::exchange(announced, true)) host.Announce();
  } while (!signals.Wait(absl::Seconds(1)));
  Log({"stopping"}, "stopping");
  return absl::OkStatus();
}

}  // namespace

absl::Status Serve(const Arguments& arguments) {
  StopSignals signals;
  ASSIGN_OR_RETURN(Host host, Host::For(arguments));
  return SuperviseUntilStopped(host, signals,
                               [&] { return host.Supervise(arguments.database_url); });
}

// The parts stop in the reverse of the order in which they start, so the worker's last record still
// reaches the coordinator, and the coordinator's last save the database.
absl::Status Up(const Arguments& arguments) {
  db::ForgetClientEnvironment();
  StopSignals signals;
  ASSIGN_OR_RETURN(Host host, Host::For(arguments));
  absl::Status claimed = host.ClaimFolder();
  if (arguments.standby && absl::IsUnavailable(claimed)) {
    Log({"standby"}, "standing by: another coordinator has ", host.folder().path().string());
    while (absl::IsUnavailable(claimed = host.ClaimFolder())) {
      if (signals.Wait(absl::Milliseconds(500))) return absl::OkStatus();
    }
  }
  RETURN_IF_ERROR(claimed);
  if (arguments.upgrade_database) RETURN_IF_ERROR(db::PrivateServer::Upgrade(host.folder().path()));
  ASSIGN_OR_RETURN(db::PrivateServer database,
                   db::PrivateServer::Start(host.folder().path(), arguments.backup));
  const absl::Cleanup stop_coordinator = [&] { host.Stop(); };
  LocalWorker worker(arguments.threads);
  return SuperviseUntilStopped(host, signals, [&] {
    // What keeps it down, such as a full disk, may well pass.
    if (const absl::Status alive = database.KeepAlive(); !alive.ok())
      Warn({"database_down"}, alive.message());
    if (absl::Status status = host.Supervise(database.Url()); !status.ok() && database.IsRunning())
      return status;
    return worker.Supervise(host);
  });
}

}  // namespace tscgrid
