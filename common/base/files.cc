#include "common/base/files.h"

#include <fcntl.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <random>
#include <system_error>

#include "absl/strings/ascii.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

namespace fs = std::filesystem;

fs::path FollowLinks(const fs::path& path) {
  std::error_code error;
  fs::path target = fs::weakly_canonical(path, error);
  return error ? path : target;
}

fs::path FolderOf(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : fs::path(".");
}

bool WriteAll(int fd, const std::string& contents) {
  for (size_t done = 0; done < contents.size();) {
    const ssize_t count = write(fd, contents.data() + done, contents.size() - done);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) done += count;
  }
  return true;
}

bool Flush(const fs::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  return file.valid() && fsync(file.get()) == 0;
}

}  // namespace

Descriptor::~Descriptor() {
  if (valid()) close(fd_);
}

absl::Status FileError(const fs::path& path, const std::string& action) {
  const std::string cause = std::generic_category().message(errno);
  return BadInput(path.string(), ": ", action, ": ", cause);
}

absl::StatusOr<std::string> ReadFile(const fs::path& path, size_t max_bytes) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.valid()) return FileError(path, "cannot read");
  std::string contents;
  std::array<char, 1 << 16> buffer;
  while (contents.size() <= max_bytes) {
    const ssize_t count = read(file.get(), buffer.data(), buffer.size());
    if (count == 0) return contents;
    if (count < 0 && errno != EINTR) return FileError(path, "cannot read");
    if (count > 0) contents.append(buffer.data(), count);
  }
  return BadInput(path.string(), ": the file is over the limit of ", max_bytes, " bytes");
}

std::string ReadSetting(const fs::path& path) {
  return std::string(absl::StripAsciiWhitespace(ReadFile(path, 10'000).value_or("")));
}

absl::Status CheckReplaceable(const fs::path& path) {
  const fs::path target = FollowLinks(path);
  struct stat existing {};
  if (stat(target.c_str(), &existing) == 0) {
    if (!S_ISREG(existing.st_mode)) {
      return BadInput(path.string(), ": cannot write: it is not a regular file");
    }
  } else if (errno != ENOENT) {
    return FileError(path, "cannot write");
  }
  if (access(FolderOf(target).c_str(), W_OK | X_OK) != 0) return FileError(path, "cannot write");
  return absl::OkStatus();
}

absl::Status ReplaceFile(const fs::path& path, const std::string& contents, Access access) {
  RETURN_IF_ERROR(CheckReplaceable(path));
  const fs::path target = FollowLinks(path);
  const fs::path draft = FolderOf(target) / absl::StrCat(".tscgrid-", std::random_device()());
  const Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                             access == Access::kOwnerOnly ? 0600 : 0666));
  if (!file.valid()) return FileError(path, "cannot write");
  if (struct stat old{}; access == Access::kByUmask && stat(target.c_str(), &old) == 0) {
    fchmod(file.get(), old.st_mode & 0777);
  }
  if (!WriteAll(file.get(), contents) || fsync(file.get()) != 0 ||
      rename(draft.c_str(), target.c_str()) != 0) {
    absl::Status error = FileError(path, "cannot write");
    unlink(draft.c_str());
    return error;
  }
  Flush(FolderOf(target));
  return absl::OkStatus();
}

absl::Status MoveIntoPlace(const fs::path& draft, const fs::path& path) {
  if (!Flush(draft) || rename(draft.c_str(), path.c_str()) != 0)
    return FileError(path, "cannot write");
  Flush(FolderOf(path));
  return absl::OkStatus();
}

void RotateLog(const fs::path& log, size_t max_bytes) {
  std::error_code error;
  if (const uintmax_t size = fs::file_size(log, error); error || size <= max_bytes) return;
  fs::copy_file(log, log.string() + ".old", fs::copy_options::overwrite_existing, error);
  fs::resize_file(log, 0, error);
}

bool Exists(const fs::path& path) { return access(path.c_str(), F_OK) == 0; }

absl::Status MakePrivateFolder(const fs::path& path) {
  std::error_code error;
  if (fs::create_directories(path, error)) fs::permissions(path, fs::perms::owner_all, error);
  if (error) return BadInput(path.string(), ": cannot create the folder: ", error.message());
  return absl::OkStatus();
}

fs::path UserStateFolder(const std::string& name) {
  if (const char* state = std::getenv("XDG_STATE_HOME"); state != nullptr && *state == '/') {
    return fs::path(state) / name;
  }
  const char* home = std::getenv("HOME");
  if (home == nullptr || *home == '\0') {
    const passwd* user = getpwuid(geteuid());
    home = user != nullptr ? user->pw_dir : ".";
  }
  return fs::path(home) / ".local" / "state" / name;
}

absl::StatusOr<Descriptor> LockFile(const fs::path& path) {
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (!file.valid()) return FileError(path, "cannot open");
  if (flock(file.get(), LOCK_EX | LOCK_NB) == 0) return file;
  if (errno != EWOULDBLOCK) return FileError(path, "cannot lock");
  return absl::AlreadyExistsError(absl::StrCat(path.string(), " is locked by another process"));
}

}  // namespace tscgrid
