#include "server/web/downloads.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "common/base/files.h"
#include "common/base/secrets.h"

namespace tscgrid {

// The names go into a command that people paste, so they have nothing that a shell would act on.
std::filesystem::path Downloads::PathOf(const std::string& name) const {
  const bool is_plain = std::ranges::all_of(
      name, [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("._+~-", c); });
  const bool is_offered = is_plain && !folder_.empty() && name.starts_with("tscgrid") &&
                          (name.ends_with(".tar.gz") || name.ends_with(".deb"));
  std::error_code ignored;
  return is_offered && std::filesystem::is_regular_file(folder_ / name, ignored) ? folder_ / name
                                                                                 : "";
}

std::vector<Downloads::File> Downloads::List() {
  constexpr size_t kMostBytes = 256 << 20;
  const MutexLock lock(mutex_);
  std::map<std::string, File> found;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    File file{entry.path().filename(), entry.file_size(ignored), "",
              entry.last_write_time(ignored)};
    if (PathOf(file.name).empty() || file.bytes == 0 || file.bytes > kMostBytes) continue;
    if (const File& old = known_[file.name];
        old.bytes == file.bytes && old.changed == file.changed) {
      found[file.name] = old;
    } else if (const auto bytes = ReadFile(entry.path(), kMostBytes); bytes.ok()) {
      file.sha256 = Digest(*bytes);
      found[file.name] = file;
    }
  }
  known_ = std::move(found);
  std::vector<File> files;
  for (const auto& [name, file] : known_) files.push_back(file);
  return files;
}

}  // namespace tscgrid
