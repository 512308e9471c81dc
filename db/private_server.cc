#include "db/private_server.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <pwd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <map>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCluster = "postgres";
constexpr const char* kLog = "postgres.log";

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

absl::StatusOr<PrivateServer> PrivateServer::Start(const fs::path& folder, const fs::path& backup) {
  PrivateServer server;
  server.folder_ = fs::absolute(folder);
  if (!backup.empty() && access(backup.c_str(), R_OK) != 0) return FileError(backup, "cannot read");
  if (!backup.empty() && Exists(server.folder_ / kCluster / "data")) {
    return BadInput(folder.string(), " already has a database; restore into a new folder");
  }
  RETURN_IF_ERROR(MakePrivateFolder(server.folder_ / kCluster));
  RETURN_IF_ERROR(server.FindPrograms());
  RETURN_IF_ERROR(server.ChooseAccount());
  if (!Exists(server.folder_ / kCluster / "data")) RETURN_IF_ERROR(server.CreateCluster());
  const fs::path password = server.folder_ / "postgres.password";
  RETURN_IF_ERROR(ReadFile(password, 1000).status());
  server.password_ = ReadSetting(password);
  RETURN_IF_ERROR(server.Launch());
  if (!backup.empty()) RETURN_IF_ERROR(server.Restore(backup));
  return server;
}

std::string PrivateServer::Url(const std::string& database) const {
  return absl::StrCat("postgresql://tscgrid:", password_, "@127.0.0.1:", port_, "/", database,
                      "?sslmode=disable");
}

// A cluster needs the major version that made it. A new one takes the latest.
absl::Status PrivateServer::FindPrograms() {
  std::map<int, fs::path, std::greater<>> versions;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator("/usr/lib/postgresql", ignored)) {
    if (int version = 0; absl::SimpleAtoi(entry.path().filename().string(), &version)) {
      versions[version] = entry.path() / "bin";
    }
  }
  std::vector<fs::path> places;
  const std::string wanted = ReadSetting(folder_ / kCluster / "data" / "PG_VERSION");
  for (const auto& [version, place] : versions) {
    if (wanted.empty() || wanted == absl::StrCat(version)) places.push_back(place);
  }
  const char* path = std::getenv("PATH");
  for (const absl::string_view place :
       absl::StrSplit(path != nullptr ? path : "", ':', absl::SkipEmpty())) {
    places.push_back(fs::absolute(std::string(place)));
  }
  for (const fs::path& place : places) {
    programs_ = place;
    if (Exists(place / "initdb") && Exists(place / "postgres")) return absl::OkStatus();
  }
  return absl::UnavailableError(absl::StrCat(
      "the PostgreSQL server is not installed; on Debian, install the package postgresql",
      wanted.empty() ? "" : "-", wanted));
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
  arguments[0] = programs_ / arguments[0];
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
absl::Status PrivateServer::CreateCluster() {
  const fs::path cluster = folder_ / kCluster;
  std::error_code error;
  fs::remove_all(cluster / "draft", error);
  const std::string password = NewSecret() + "\n";
  RETURN_IF_ERROR(ReplaceFile(folder_ / "postgres.password", password, Access::kOwnerOnly));
  fs::remove(cluster / "password", error);
  RETURN_IF_ERROR(ReplaceFile(cluster / "password", password, Access::kOwnerOnly));
  if (account_ && lchown((cluster / "password").c_str(), account_->user, account_->group) != 0) {
    return FileError(cluster / "password", "cannot hand over");
  }
  ASSIGN_OR_RETURN(Process initdb, Run({"initdb", "--pgdata", AsServerSees("draft"),
                                        "--username=tscgrid", "--pwfile", AsServerSees("password"),
                                        "--auth=scram-sha-256", "--encoding=UTF8", "--no-locale"}));
  const std::optional<int> code = initdb.Wait(absl::Minutes(5));
  fs::remove(cluster / "password", error);
  if (code == 0) fs::rename(cluster / "draft", cluster / "data", error);
  return code == 0 && !error ? absl::OkStatus() : Failure("PostgreSQL could not create its data");
}

absl::Status PrivateServer::ChoosePort() {
  const fs::path file = folder_ / "postgres.port";
  if (absl::SimpleAtoi(ReadSetting(file), &port_) && port_ > 0 && ProbePort(port_) == port_)
    return absl::OkStatus();
  port_ = ProbePort(0);
  return ReplaceFile(file, absl::StrCat(port_, "\n"), Access::kOwnerOnly);
}

absl::Status PrivateServer::Launch() {
  // An early exit is tried again: the server of a coordinator that was killed may still be closing.
  constexpr int kAttempts = 20;
  const bool keep_port = port_ != 0;  // Clients already have the URL.
  const absl::Time deadline = SteadyNow() + absl::Minutes(5);
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    if (!keep_port) RETURN_IF_ERROR(ChoosePort());
    ASSIGN_OR_RETURN(process_,
                     Run({"postgres", "-D", AsServerSees("data"), "-p", absl::StrCat(port_),
                          "--listen_addresses=127.0.0.1", "--unix_socket_directories="}));
    while (!process_->Wait(absl::Milliseconds(50)) && SteadyNow() < deadline) {
      if (EnsureDatabase(Url("postgres"), "tscgrid").ok()) return absl::OkStatus();
    }
    if (SteadyNow() >= deadline) break;
    absl::SleepFor(absl::Milliseconds(500));
  }
  return Failure("PostgreSQL did not start");
}

// A failure takes the new cluster away again, so that the same command can be given once more.
absl::Status PrivateServer::Restore(const fs::path& backup) {
  ASSIGN_OR_RETURN(
      Process restore,
      Process::Start({.arguments = {programs_ / "pg_restore", "--single-transaction", "--no-owner",
                                    "--no-acl", "--host=127.0.0.1", absl::StrCat("--port=", port_),
                                    "--username=tscgrid", "--dbname=tscgrid", fs::absolute(backup)},
                      .environment = {"PGPASSWORD=" + password_}}));
  if (restore.Wait(absl::InfiniteDuration()) == 0) return absl::OkStatus();
  Stop();
  std::error_code ignored;
  fs::remove_all(folder_ / kCluster / "data", ignored);
  return BadInput(backup.string(),
                  ": cannot restore it; it must come from pg_dump --format=custom");
}

absl::Status PrivateServer::KeepAlive() {
  if (process_ && !process_->Wait()) return absl::OkStatus();
  Warn({"database_restart"}, "PostgreSQL has stopped; starting it again");
  return Launch();
}

}  // namespace tscgrid::db
