// The commands that look after a worker from outside.
#include "worker/commands.h"

#include <pwd.h>
#include <unistd.h>

#include <filesystem>
#include <iostream>

#include "common/base/status.h"
#include "common/base/tool.h"
#include "proto/join_string.h"
#include "worker/control.h"
#include "worker/link.h"
#include "worker/status.h"

namespace tscgrid {
namespace {

// These agree with deploy/packaging.
constexpr const char* kService = "tscgrid-worker";
constexpr const char* kServiceFolder = "/var/lib/tscgrid-worker";
constexpr const char* kServiceJoin = "/etc/tscgrid/worker.join";
constexpr const char* kServiceConfig = "/etc/tscgrid/worker.conf";

// Null unless the service is installed.
const passwd* ServiceAccount() {
  return Exists(std::filesystem::path(kServiceJoin).parent_path()) ? getpwnam(kService) : nullptr;
}

// The named folder, or else the user's first running worker, or else the service.
absl::StatusOr<std::filesystem::path> FolderToAddress(const WorkerSettings& settings) {
  if (!settings.folder.empty()) {
    if (access(settings.folder.c_str(), R_OK | X_OK) != 0)
      return FileError(settings.folder, "cannot open");
    return settings.folder;
  }
  const std::filesystem::path own = UserStateFolder(kService);
  for (int number = 1; Exists(own / absl::StrCat(number)); ++number) {
    if (AskForStatus(own / absl::StrCat(number))) return own / absl::StrCat(number);
  }
  if (!Exists(kServiceJoin)) return own / "1";
  if (access(kServiceFolder, X_OK) == 0) return kServiceFolder;
  return BadInput("the worker here is a system service; use sudo");
}

absl::Status JoinService(const JoinString& join, const passwd& account) {
  RETURN_IF_ERROR(ReplaceFile(kServiceJoin, join.ToString() + "\n", Access::kOwnerOnly));
  if (lchown(kServiceJoin, account.pw_uid, account.pw_gid) != 0)
    return FileError(kServiceJoin, "cannot hand over");
  if (!Exists("/run/systemd/system")) {
    std::cout << "Saved. systemd is not running, so the service starts when it next does.\n";
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(Tool systemctl, Tool::Find("systemctl", "systemd"));
  for (const char* verb : {"enable", "restart"})
    RETURN_IF_ERROR(At("systemctl", systemctl.Run({verb, kService}, absl::Minutes(1))));
  std::cout << "The worker has started, and will at every boot. `sudo tscgrid-worker status` says "
               "how it is doing.\n";
  return absl::OkStatus();
}

}  // namespace

std::string UserJoinFile() { return UserStateFolder(kService) / "join"; }

std::string ServiceConfigToJoinWith() {
  return geteuid() == 0 && ServiceAccount() != nullptr && Exists(kServiceConfig) ? kServiceConfig
                                                                                 : "";
}

absl::Status ShowStatus(const WorkerSettings& settings, bool json) {
  ASSIGN_OR_RETURN(const std::filesystem::path folder, FolderToAddress(settings));
  const std::optional<std::string> answer = AskForStatus(folder);
  WorkerStatus stopped{.totals = Totals::Load(folder)};
  if (IsToldToPause(folder)) stopped.paused_because = "";
  const std::string both = answer.value_or(stopped.Describe());
  const size_t split = both.find('\n') + 1;
  std::cout << (json ? both.substr(0, split) : both.substr(split));
  if (answer) return absl::OkStatus();
  return absl::UnavailableError(
      folder == kServiceFolder ? "`journalctl -u tscgrid-worker` may say why" : "");
}

absl::Status SetPaused(const WorkerSettings& settings, bool pause, bool json) {
  ASSIGN_OR_RETURN(const std::filesystem::path folder, FolderToAddress(settings));
  RETURN_IF_ERROR(TellToPause(folder, pause));
  // The worker looks at the request before it answers. It need not be running.
  ShowStatus(settings, json).IgnoreError();
  return absl::OkStatus();
}

absl::Status SaveJoin(const WorkerSettings& settings, bool check) {
  ASSIGN_OR_RETURN(const JoinString join,
                   !settings.join_file.empty() ? JoinString::Read(settings.join_file)
                   : !settings.join.empty()    ? JoinString::Parse(settings.join)
                                               : JoinString::Ask());
  SetUpGrpc(settings.verbose);
  if (const absl::Status tried = check ? Link(join).TryToken() : absl::OkStatus(); !tried.ok()) {
    return absl::UnavailableError(absl::StrCat(
        tried.message(), ". Nothing was saved; `join --no-check` saves it all the same"));
  }
  const passwd* const account = ServiceAccount();
  const bool installed = account != nullptr;
  if (installed && geteuid() == 0) return JoinService(join, *account);
  RETURN_IF_ERROR(MakePrivateFolder(UserStateFolder(kService)));
  RETURN_IF_ERROR(ReplaceFile(UserJoinFile(), join.ToString() + "\n", Access::kOwnerOnly));
  std::cout << "Saved for this user: `tscgrid-worker` now needs no arguments."
            << (installed ? " For the system service, use sudo.\n" : "\n");
  return absl::OkStatus();
}

}  // namespace tscgrid
