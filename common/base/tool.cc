#include "common/base/tool.h"

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <utility>

#include "absl/strings/str_split.h"
#include "common/base/duration.h"
#include "common/base/files.h"
#include "common/base/process.h"
#include "common/base/status.h"

namespace tscgrid {

Tool::Tool(std::filesystem::path program, std::filesystem::path folder)
    : program_(std::move(program)), folder_(std::move(folder)) {}

Tool::Tool(Tool&& other) noexcept
    : program_(std::move(other.program_)), folder_(std::exchange(other.folder_, {})) {}

Tool::~Tool() {
  if (std::error_code ignored; !folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

absl::StatusOr<Tool> Tool::Find(const std::string& program, const std::string& package) {
  const char* const path = std::getenv("PATH");
  for (const absl::string_view place :
       absl::StrSplit(path != nullptr ? path : "/usr/bin", ':', absl::SkipEmpty())) {
    const std::filesystem::path candidate = std::filesystem::absolute(std::string(place)) / program;
    if (access(candidate.c_str(), X_OK) != 0) continue;
    std::error_code error;
    const std::filesystem::path temporary = std::filesystem::temp_directory_path(error);
    std::string folder = std::filesystem::absolute(error ? "/tmp" : temporary) / "tscgrid-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr) return FileError(folder, "cannot create");
    return Tool(candidate, folder);
  }
  return BadInput("this needs the program `", program,
                  "`, which is not installed; on Debian, run: sudo apt-get install ", package);
}

absl::Status Tool::Put(const std::string& name, const std::string& contents) const {
  return ReplaceFile(folder_ / name, contents);
}

absl::StatusOr<std::string> Tool::Get(const std::string& name, size_t max_bytes) const {
  return ReadFile(folder_ / name, max_bytes);
}

absl::Status Tool::Run(std::vector<std::string> arguments, absl::Duration limit) {
  const std::filesystem::path log = folder_ / "log";
  std::error_code ignored;
  std::filesystem::remove(log, ignored);
  arguments.insert(arguments.begin(), program_);
  // Some tools keep a history in the home folder, and read start-up files from it.
  ASSIGN_OR_RETURN(Process process, Process::Start({.arguments = std::move(arguments),
                                                    .environment = {"HOME=" + folder_.string()},
                                                    .output_file = log,
                                                    .error_file = log,
                                                    .folder = folder_,
                                                    .stop_signal = SIGKILL}));
  const std::optional<int> code = process.Wait(limit);
  if (!code)
    return BadInput(program_.filename().string(), " was stopped at its limit of ",
                    DescribeDuration(limit));
  complaints_.assign(1 << 20, '\0');
  complaints_.resize(std::ifstream(log).read(complaints_.data(), 1 << 20).gcount());
  return code == 0 ? absl::OkStatus() : absl::AbortedError(complaints_);
}

}  // namespace tscgrid
