#include "common/base/program.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <iostream>

#include "common/base/text.h"

namespace tscgrid {
namespace {

ExitCode ExitCodeOf(const absl::Status& status) {
  switch (status.code()) {
    case absl::StatusCode::kOk:
      return ExitCode::kDone;
    case absl::StatusCode::kFailedPrecondition:
      return ExitCode::kNotTsc;
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kNotFound:
    case absl::StatusCode::kAlreadyExists:
      return ExitCode::kBadInput;
    default:
      return ExitCode::kService;
  }
}

}  // namespace

int ExitWith(const std::string& program, const absl::Status& status) {
  if (!status.message().empty()) {
    std::cerr << program << ": " << Printable(status.message(), 4000) << "\n";
  }
  if (status.ok() && !std::cout.flush()) {
    std::cerr << program << ": cannot write to standard output\n";
    return static_cast<int>(ExitCode::kBadInput);
  }
  return static_cast<int>(ExitCodeOf(status));
}

std::string Version() { return TSCGRID_VERSION; }

std::string HostName() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? Printable(name.data()) : "localhost";
}

int AvailableProcessors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) != 0) return 1;
  return std::clamp(CPU_COUNT(&allowed), 1, kMaxThreads);
}

}  // namespace tscgrid
