#include "common/base/program.h"

#include <iostream>

#include "common/base/secrets.h"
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
    std::cerr << program << ": " << Printable(WithoutSecrets(std::string(status.message())), 4000)
              << "\n";
  }
  if (status.ok() && !std::cout.flush()) {
    std::cerr << program << ": cannot write to standard output\n";
    return static_cast<int>(ExitCode::kBadInput);
  }
  return static_cast<int>(ExitCodeOf(status));
}

std::string Version() { return TSCGRID_VERSION; }

}  // namespace tscgrid
