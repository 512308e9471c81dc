#include "db/private_server.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <pwd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "db/backup.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCluster = "postgres";
constexpr const char* kData = "data";
constexpr const char* kDraft = "draft";
constexpr const char* kLog = "postgres.log";
constexpr const char* kPassword = "postgres.password";
constexpr const char* kRestoring = "restore.unfinished";

// The port if it is free on loopback, or for 0 any free one. Otherwise 0.
int ProbePort(int port) {
  const Descriptor probe(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const int on = 1;
  setsockopt(probe.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  sockaddr_in address{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof(address);
  auto* const generic = reinterpret_cast<sockaddr*>(&address);
  const bool bound =
      bind(probe.get(), generic, size) == 0 && getsockname(probe.get(), generic, &size) == 0;
  return bound ? ntohs(address.sin_port) : 0;
}

}  // namespace

bool PrivateServer::IsIn(const fs::path& folder) { return Exists(folder / kCluster / kData); }

absl::StatusOr<PrivateServer> PrivateServer::In(const fs::path& folder) {
  PrivateServer server;
  server.folder_ = fs::absolute(folder);
  server.data_ = kData;
  RETURN_IF_ERROR(MakePrivateFolder(server.folder_ / kCluster));
  RETURN_IF_ERROR(server.FindPrograms());
  RETURN_IF_ERROR(server.ChooseAccount());
  if (!IsIn(folder)) return server;
  RETURN_IF_ERROR(ReadFile(folder / kPassword, 1000).status());
  server.password_ = ReadSetting(folder / kPassword);
  return server;
}

absl::StatusOr<PrivateServer> PrivateServer::Start(const fs::path& folder, const fs::path& backup) {
  if (!backup.empty() && access(backup.c_str(), R_OK) != 0) return FileError(backup, "cannot read");
  if (!backup.empty() && IsIn(folder))
    return BadInput(folder.string(), " already has a database; restore into a new folder");
  const fs::path restoring = folder / kRestoring;
  if (!IsIn(folder) && backup.empty() && Exists(restoring)) {
    return BadInput("the restore of ", ReadSetting(restoring), " into ", folder.string(),
                    " did not finish; give --restore again, or delete ", restoring.string(),
                    " to start an empty grid");
  }
  if (!backup.empty()) {
    RETURN_IF_ERROR(MakePrivateFolder(folder));
    RETURN_IF_ERROR(
        ReplaceFile(restoring, fs::absolute(backup).string() + "\n", Access::kOwnerOnly));
  }
  ASSIGN_OR_RETURN(PrivateServer server, In(folder));
  const absl::Status created = IsIn(folder) ? absl::OkStatus() : server.Create(backup);
  server.RemoveDrafts();
  RETURN_IF_ERROR(created);
  unlink(restoring.c_str());
  if (server.programs_.version < server.newest_.version) {
    Log({"database_old"}, "the database is on PostgreSQL ", server.programs_.version,
        "; `tscgrid up --upgrade-database` moves it to ", server.newest_.version);
  }
  RETURN_IF_ERROR(server.Launch());
  return server;
}

absl::Status PrivateServer::Upgrade(const fs::path& folder) {
  if (!IsIn(folder)) return absl::OkStatus();
  ASSIGN_OR_RETURN(PrivateServer server, In(folder));
  const int old = server.programs_.version;
  if (old >= server.newest_.version) {
    Log({"database_current"}, "the database is on PostgreSQL ", old,
        ", and no newer one is installed");
    return absl::OkStatus();
  }
  const fs::path backup = server.folder_ / absl::StrCat("postgres-", old, ".dump");
  RETURN_IF_ERROR(server.Launch());
  RETURN_IF_ERROR(WriteBackup(server.Url(), backup));
  server.Stop();
  server.programs_ = server.newest_;
  RETURN_IF_ERROR(server.DraftCluster(backup));
  // One step, so that there is never a moment with no cluster.
  const char* const draft = server.data_.c_str();
  const int cluster = server.cluster_.get();
  if (renameat2(cluster, draft, cluster, kData, RENAME_EXCHANGE) != 0)
    return FileError(folder / kCluster / kData, "cannot replace");
  const fs::path kept = server.folder_ / kCluster / absl::StrCat(kData, "-", old);
  RETURN_IF_ERROR(MoveIntoPlace(server.folder_ / kCluster / draft, kept));
  Log({"database_upgraded"}, "the database is now on PostgreSQL ", server.programs_.version,
      "; once you are content, delete ", kept.string(), " and ", backup.string());
  return absl::OkStatus();
}

std::string PrivateServer::Url(const std::string& database) const {
  return absl::StrCat("postgresql://tscgrid:", password_, "@127.0.0.1:", port_, "/", database,
                      "?sslmode=disable");
}

// A cluster needs the major version that made it.
absl::Status PrivateServer::FindPrograms() {
  const std::vector<Programs> installed = ProgramsWith("initdb");
  const std::string wanted = ReadSetting(folder_ / kCluster / kData / "PG_VERSION");
  for (const Programs& each : installed) {
    if (!wanted.empty() && wanted != absl::StrCat(each.version)) continue;
    programs_ = each;
    newest_ = std::ranges::max(installed, {}, &Programs::version);
    return absl::OkStatus();
  }
  if (wanted.empty()) {
    return absl::UnavailableError(
        "the PostgreSQL server is not installed; on Debian, install the package postgresql");
  }
  return absl::UnavailableError(absl::StrCat(
      "the database in ", folder_.string(), " was made by PostgreSQL ", wanted,
      ", which is not installed. Install it (on Debian, postgresql-", wanted,
      ") or put its programs on PATH, and run `tscgrid up --upgrade-database` once; it can then go "
      "again. Or restore a backup into a new folder, with `tscgrid up --dir NEW --restore FILE`"));
}

// PostgreSQL refuses to run as root, so root lends the cluster to another account.
absl::Status PrivateServer::ChooseAccount() {
  const fs::path cluster = folder_ / kCluster;
  cluster_ = Descriptor(open(cluster.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  struct stat owner {};
  if (!cluster_.valid() || fstat(cluster_.get(), &owner) != 0)
    return FileError(cluster, "cannot open");
  if (geteuid() != 0) return absl::OkStatus();
  account_ = {owner.st_uid, owner.st_gid};
  if (owner.st_uid != 0) return absl::OkStatus();
  const passwd* user = getpwnam("postgres");
  if (user == nullptr) user = getpwnam("nobody");
  if (user == nullptr)
    return absl::UnavailableError(
        "PostgreSQL cannot run as root, and there is no user postgres or nobody");
  account_ = {user->pw_uid, user->pw_gid};
  if (fchown(cluster_.get(), user->pw_uid, user->pw_gid) != 0)
    return FileError(cluster, "cannot hand over");
  return absl::OkStatus();
}

// That account cannot walk down through root's private folders. It inherits the open folder and
// goes through the descriptor instead, so that no permission has to be loosened.
fs::path PrivateServer::AsServerSees(const std::string& name) const {
  return account_ ? fs::path(absl::StrCat("/proc/self/fd/", cluster_.get())) / name
                  : folder_ / kCluster / name;
}

absl::StatusOr<Process> PrivateServer::Run(std::vector<std::string> arguments) const {
  arguments[0] = programs_.folder / arguments[0];
  return Process::Start({.arguments = std::move(arguments),
                         .environment = {"LC_ALL=C"},
                         .output_file = folder_ / kLog,
                         .error_file = folder_ / kLog,
                         .account = account_,
                         .shared_descriptor = cluster_.get(),
                         .stop_signal = SIGINT});  // PostgreSQL's "fast shutdown".
}

absl::Status PrivateServer::Failure(const std::string& what) const {
  return absl::UnavailableError(absl::StrCat(what, "; see ", (folder_ / kLog).string()));
}

// The cluster gets its real name only when complete, so an interrupted first start does no harm.
absl::Status PrivateServer::Create(const fs::path& backup) {
  password_ = NewSecret();
  RETURN_IF_ERROR(ReplaceFile(folder_ / kPassword, password_ + "\n", Access::kOwnerOnly));
  RETURN_IF_ERROR(DraftCluster(backup));
  return MoveIntoPlace(folder_ / kCluster / std::exchange(data_, kData),
                       folder_ / kCluster / kData);
}

absl::Status PrivateServer::DraftCluster(const fs::path& backup) {
  RemoveDrafts();
  // The server of a draft that was abandoned may still be closing, so no name is used twice.
  data_ = absl::StrCat(kDraft, "-", NewIdentifier());
  const fs::path password = folder_ / kCluster / "password";
  unlink(password.c_str());
  RETURN_IF_ERROR(ReplaceFile(password, password_ + "\n", Access::kOwnerOnly));
  if (account_ && lchown(password.c_str(), account_->user, account_->group) != 0)
    return FileError(password, "cannot hand over");
  ASSIGN_OR_RETURN(Process initdb, Run({"initdb", "--pgdata", AsServerSees(data_),
                                        "--username=tscgrid", "--pwfile", AsServerSees("password"),
                                        "--auth=scram-sha-256", "--encoding=UTF8", "--no-locale"}));
  const std::optional<int> code = initdb.Wait(absl::Minutes(5));
  unlink(password.c_str());
  if (code != 0) return Failure("PostgreSQL could not create its data");
  if (backup.empty()) return absl::OkStatus();
  absl::Status status = Launch();
  if (status.ok()) status = RestoreBackup(Url(), backup, programs_);
  Stop();
  return status;
}

void PrivateServer::RemoveDrafts() const {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder_ / kCluster, ignored)) {
    if (entry.path().filename().string().starts_with(kDraft)) fs::remove_all(entry.path(), ignored);
  }
}

absl::Status PrivateServer::ChoosePort() {
  const fs::path file = folder_ / "postgres.port";
  if (absl::SimpleAtoi(ReadSetting(file), &port_) && port_ > 0) {
    // It is most likely this cluster's last server that holds the port, while it closes.
    const absl::Time deadline = SteadyNow() + absl::Seconds(30);
    while (ProbePort(port_) != port_ && Exists(folder_ / kCluster / data_ / "postmaster.pid") &&
           SteadyNow() < deadline)
      absl::SleepFor(absl::Milliseconds(100));
    if (ProbePort(port_) == port_) return absl::OkStatus();
  }
  port_ = ProbePort(0);
  return ReplaceFile(file, absl::StrCat(port_, "\n"), Access::kOwnerOnly);
}

absl::Status PrivateServer::Launch() {
  // An early exit is tried again: the server of a coordinator that was killed may still be closing.
  constexpr int kAttempts = 20;
  const bool keep_port = port_ != 0;  // Clients already have the URL.
  const absl::Time deadline = SteadyNow() + absl::Minutes(5);
  absl::Status reached;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    if (!keep_port) RETURN_IF_ERROR(ChoosePort());
    ASSIGN_OR_RETURN(process_,
                     Run({"postgres", "-D", AsServerSees(data_), "-p", absl::StrCat(port_),
                          "--listen_addresses=127.0.0.1", "--unix_socket_directories="}));
    while (!process_->Wait(absl::Milliseconds(50)) && SteadyNow() < deadline) {
      reached = EnsureDatabase(Url("postgres"), "tscgrid");
      if (reached.ok()) return reached;
      if (absl::StrContains(reached.message(), "password authentication failed"))
        return Failure(absl::StrCat("PostgreSQL does not take the password in ", kPassword));
    }
    if (SteadyNow() >= deadline)
      return Failure(absl::StrCat("PostgreSQL does not answer (", reached.message(), ")"));
    absl::SleepFor(absl::Milliseconds(500));
  }
  return Failure("PostgreSQL did not start");
}

absl::Status PrivateServer::KeepAlive() {
  RotateLog(folder_ / kLog, 16 << 20);
  if (IsRunning()) return absl::OkStatus();
  Warn({"database_restart"}, "PostgreSQL has stopped; starting it again");
  return Launch();
}

}  // namespace tscgrid::db
