#include "common/base/tool.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <utility>

#include "absl/strings/str_split.h"
#include "common/base/duration.h"
#include "common/base/files.h"
#include "common/base/process.h"
#include "common/base/status.h"

namespace tscgrid {

namespace {

int64_t ResidentMegabytes(pid_t process) {
  int64_t mapped = 0;
  int64_t resident = 0;
  std::ifstream(absl::StrCat("/proc/", process, "/statm")) >> mapped >> resident;
  return resident * sysconf(_SC_PAGESIZE) / 1'000'000;
}

std::string EndsOf(const std::filesystem::path& log) {
  constexpr std::streamoff kEach = 1 << 19;
  std::ifstream file(log, std::ios::ate);
  const std::streamoff size = file.tellg();
  std::string text;
  for (const std::streamoff start : {std::streamoff{0}, std::max(size - kEach, kEach)}) {
    std::string part(kEach, '\0');
    file.seekg(start).read(part.data(), kEach);
    text.append(part, 0, file.gcount());
  }
  return text;
}

}  // namespace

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
    const std::filesystem::path candidate =
        std::filesystem::absolute(program.find('/') == std::string::npos ? std::string(place)
                                                                         : ".") /
        program;
    std::error_code error;
    if (access(candidate.c_str(), X_OK) != 0 || std::filesystem::is_directory(candidate, error))
      continue;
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

absl::Status Tool::Run(std::vector<std::string> arguments, absl::Duration limit,
                       std::optional<int> megabytes) {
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
  const std::string stopped = program_.filename().string() + " was stopped at its limit of ";
  const absl::Time deadline = SteadyNow() + limit;
  std::optional<int> code;
  while (!(code = process.Wait(absl::Milliseconds(100)))) {
    if (SteadyNow() >= deadline) return BadInput(stopped, DescribeDuration(limit));
    if (megabytes && ResidentMegabytes(process.pid()) > *megabytes)
      return BadInput(stopped, *megabytes, " MB");
  }
  complaints_ = EndsOf(log);
  return code == 0 ? absl::OkStatus() : absl::AbortedError(complaints_);
}

}  // namespace tscgrid
