#include "worker/identity.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

absl::Status KeepKey(Identity& identity) {
  RETURN_IF_ERROR(MakePrivateFolder(identity.folder));
  ASSIGN_OR_RETURN(identity.lock, LockFile(identity.folder / "worker.lock"));
  const std::filesystem::path file = identity.folder / "worker.key";
  const std::string kept = ReadSetting(file);
  if (kept.size() >= 32 && kept.size() <= 200 &&
      std::all_of(kept.begin(), kept.end(), absl::ascii_isxdigit)) {
    identity.key = kept;
    return absl::OkStatus();
  }
  if (std::error_code error; std::filesystem::exists(file, error)) {
    Warn({"state_damaged"}, file.string(), " is damaged, so this worker joins as a new one");
  }
  return ReplaceFile(file, identity.key + "\n", Access::kOwnerOnly);
}

absl::StatusOr<Identity> OpenFolder(const std::filesystem::path& folder) {
  Identity identity{folder, NewSecret()};
  absl::Status status = KeepKey(identity);
  if (absl::IsAlreadyExists(status)) return status;
  if (!status.ok()) Warn({"state_unsaved"}, status.message(), "; this identity will not last");
  return identity;
}

}  // namespace

absl::StatusOr<Identity> OpenIdentity(const std::string& folder) {
  if (!folder.empty()) return OpenFolder(folder);
  for (int number = 1;; ++number) {
    auto identity = OpenFolder(UserStateFolder("tscgrid-worker") / absl::StrCat(number));
    if (!absl::IsAlreadyExists(identity.status())) return identity;
  }
}

}  // namespace tscgrid
