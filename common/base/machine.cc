#include "common/base/machine.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "common/base/text.h"

namespace tscgrid {
namespace {

// The folders of the process's groups for a controller, and of all the groups above those.
std::vector<std::filesystem::path> GroupFolders(const std::filesystem::path& root,
                                                const std::string& controller) {
  std::vector<std::filesystem::path> folders;
  const std::string groups = ReadFile(root / "proc/self/cgroup", 1 << 16).value_or("");
  for (const absl::string_view line : absl::StrSplit(groups, '\n')) {
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    const std::vector<std::string> controllers = absl::StrSplit(fields[1], ',');
    if (!fields[1].empty() && !absl::c_linear_search(controllers, controller)) continue;
    folders.push_back(root / "sys/fs/cgroup" / fields[1]);
    for (const auto& part : std::filesystem::path(fields[2]).relative_path()) {
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

// The file's number at that place, or 0 for anything else, such as "max" or -1.
int64_t NumberIn(const std::filesystem::path& file, size_t place = 0) {
  const std::vector<std::string> fields = absl::StrSplit(ReadFile(file, 100).value_or(""), ' ');
  int64_t number = 0;
  return place < fields.size() && absl::SimpleAtoi(fields[place], &number) && number > 0 ? number
                                                                                         : 0;
}

absl::Duration ReadClock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return absl::DurationFromTimespec(time);
}

}  // namespace

std::string HostName() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? Printable(name.data()) : "localhost";
}

int AvailableProcessors(const std::filesystem::path& root) {
  cpu_set_t allowed;
  int64_t count = sched_getaffinity(0, sizeof(allowed), &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  const auto obey = [&](int64_t quota, int64_t period) {
    if (quota > 0 && period > 0) count = std::min(count, (quota - 1) / period + 1);
  };
  for (const std::filesystem::path& group : GroupFolders(root, "cpu")) {
    obey(NumberIn(group / "cpu.max"), NumberIn(group / "cpu.max", 1));
    obey(NumberIn(group / "cpu.cfs_quota_us"), NumberIn(group / "cpu.cfs_period_us"));
  }
  return static_cast<int>(std::clamp<int64_t>(count, 1, kMaxThreads));
}

int64_t AvailableMemory(const std::filesystem::path& root) {
  int64_t bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  for (const std::filesystem::path& group : GroupFolders(root, "memory")) {
    for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
      if (const int64_t limit = NumberIn(group / file); limit > 0) bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

absl::Duration ThreadTime() { return ReadClock(CLOCK_THREAD_CPUTIME_ID); }
absl::Duration ProcessTime() { return ReadClock(CLOCK_PROCESS_CPUTIME_ID); }

void YieldToOtherThreads() { setpriority(PRIO_PROCESS, gettid(), 10); }

void RaiseFileLimit() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

}  // namespace tscgrid
