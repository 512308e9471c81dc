// Whole-file reads and atomic writes. Every error names the file.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace tscgrid {

// Stops reading, and fails, as soon as the file proves longer than `max_bytes`.
absl::StatusOr<std::string> ReadFile(const std::filesystem::path& path, size_t max_bytes);

enum class Access { kByUmask, kOwnerOnly };

// Replaces the file in one step: a reader or a crash sees the old contents or the new, never a
// part. A symbolic link is followed, and an existing file keeps its permissions.
absl::Status ReplaceFile(const std::filesystem::path& path, const std::string& contents,
                         Access access = Access::kByUmask);

// The same for a file or a folder that is already written, beside `path`.
absl::Status MoveIntoPlace(const std::filesystem::path& draft, const std::filesystem::path& path);

// Says now whether ReplaceFile could succeed, so that a long search does not end in an error.
absl::Status CheckReplaceable(const std::filesystem::path& path);

// Moves a log that has grown past `max_bytes` to NAME.old, while others go on appending to it.
void RotateLog(const std::filesystem::path& log, size_t max_bytes);

bool Exists(const std::filesystem::path& path);

// The file without the white space around it. Empty if it cannot be read, or is not short.
std::string ReadSetting(const std::filesystem::path& path);

// Creates the folder and its parents. A new folder is open to its owner only.
absl::Status MakePrivateFolder(const std::filesystem::path& path);

// `name` in the user's XDG state folder.
std::filesystem::path UserStateFolder(const std::string& name);

// An open file descriptor, closed on destruction.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  int get() const { return fd_; }
  bool valid() const { return fd_ >= 0; }

 private:
  int fd_;
};

// Holds an exclusive lock until the result is destroyed or the process dies. Fails with
// kAlreadyExists if someone else holds it.
absl::StatusOr<Descriptor> LockFile(const std::filesystem::path& path);

// "`path`: `action`: <the text of errno>".
absl::Status FileError(const std::filesystem::path& path, const std::string& action);

}  // namespace tscgrid
