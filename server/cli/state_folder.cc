#include "server/cli/state_folder.h"

#include <cstdlib>

#include "absl/strings/ascii.h"
#include "common/base/status.h"

namespace tscgrid {

StateFolder::StateFolder(const std::string& path) : path_(path) {
  if (const char* named = std::getenv("TSCGRID_DIR"); path_.empty() && named != nullptr)
    path_ = named;
  if (path_.empty()) path_ = UserStateFolder("tscgrid");
}

StateFolder StateFolder::OfExisting(const std::string& path) {
  constexpr const char* kOfService = "/var/lib/tscgrid";  // As in deploy/packaging.
  const StateFolder own(path);
  const bool has_none = own.path() == UserStateFolder("tscgrid") && !Exists(own.path());
  return path.empty() && has_none && Exists(kOfService) ? StateFolder(kOfService) : own;
}

absl::StatusOr<Descriptor> StateFolder::Claim() const {
  RETURN_IF_ERROR(MakePrivateFolder(path_));
  absl::StatusOr<Descriptor> lock = LockFile(path_ / "coordinator.lock");
  if (!absl::IsAlreadyExists(lock.status())) return lock;
  return absl::UnavailableError(absl::StrCat(
      "a coordinator is already running in ", path_.string(),
      "; stop it, choose another folder with --dir, or wait for it with `up --standby`"));
}

absl::StatusOr<std::string> StateFolder::Read(const std::string& name) const {
  const absl::StatusOr<std::string> text = ReadFile(path_ / name, 10'000);
  if (text.ok()) return std::string(absl::StripAsciiWhitespace(*text));
  return absl::UnavailableError(
      absl::StrCat("no coordinator was found (", text.status().message(),
                   "); start one with `tscgrid up`, or name its folder with --dir"));
}

absl::StatusOr<JoinString> StateFolder::ReadJoin(const std::string& role) const {
  ASSIGN_OR_RETURN(const std::string text, Read(role + ".join"));
  return At((path_ / (role + ".join")).string(), JoinString::Parse(text));
}

absl::Status StateFolder::WriteJoin(const std::string& role, const JoinString& join) const {
  return ReplaceFile(path_ / (role + ".join"), join.ToString() + "\n", Access::kOwnerOnly);
}

absl::StatusOr<std::string> StateFolder::ReadDatabaseUrl(bool read_only) const {
  return Read(read_only ? "reader.url" : "database.url");
}

absl::Status StateFolder::WriteDatabaseUrls(const std::string& full,
                                            const std::string& read_only) const {
  RETURN_IF_ERROR(ReplaceFile(path_ / "database.url", full + "\n", Access::kOwnerOnly));
  return ReplaceFile(path_ / "reader.url", read_only + "\n", Access::kOwnerOnly);
}

}  // namespace tscgrid
