#include "worker/identity.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

absl::StatusOr<Identity> OpenFolder(const std::filesystem::path& folder) {
  RETURN_IF_ERROR(MakePrivateFolder(folder));
  Identity identity;
  ASSIGN_OR_RETURN(identity.lock, LockFile(folder / "worker.lock"));
  const std::filesystem::path file = folder / "worker.key";
  identity.key = ReadFile(file, 200).value_or("");
  absl::StripAsciiWhitespace(&identity.key);
  if (identity.key.size() >= 32 &&
      std::all_of(identity.key.begin(), identity.key.end(), absl::ascii_isxdigit)) {
    return identity;
  }
  if (std::error_code error; std::filesystem::exists(file, error)) {
    Log("warning: ", file.string(), " is damaged, so this worker joins as a new one");
  }
  identity.key = NewSecret();
  RETURN_IF_ERROR(ReplaceFile(file, identity.key + "\n", Access::kOwnerOnly));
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
