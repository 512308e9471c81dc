// What both programs share: their version and exit codes.
#pragma once

#include <string>

#include "absl/status/status.h"

namespace tscgrid {

enum class ExitCode { kDone = 0, kNotTsc = 1, kBadInput = 2, kService = 3 };

// The error for "no TSC circuit exists, or none was found". It exits with kNotTsc.
inline absl::Status NoCircuit(const std::string& why) { return absl::FailedPreconditionError(why); }

// Prints an error after the program's name, and gives the exit code for the status.
int ExitWith(const std::string& program, const absl::Status& status);

std::string Version();

}  // namespace tscgrid
