// Waiting for a run, and fetching its result.
#pragma once

#include <optional>

#include "common/base/signals.h"
#include "server/cli/client.h"
#include "server/cli/report.h"

namespace tscgrid {

v1::RunRequest About(int64_t id);

// Returns when the run has ended and its last reports are in, or on Ctrl-C. It rides out a restart
// of the coordinator. With `in_full`, the progress is itself the result, on standard output.
absl::StatusOr<v1::Run> Follow(const Client& client, v1::Run run, StopSignals& signals,
                               bool in_full = false);

struct Exported {
  v1::Run run;
  Report report;  // On what was written.
};

// The circuit is proved again here, so that a damaged database cannot put a false claim in a file.
// `own` is the specification as this side read it, if it did, and then the flags are its own too.
absl::StatusOr<Exported> Export(const Client& client, int64_t id, const Arguments& arguments,
                                std::optional<Specification> own);

// Follows the run, prints it, and exports it if the arguments name any file.
absl::Status FollowAndReport(const Client& client, v1::Run run, const Arguments& arguments,
                             StopSignals& signals, std::optional<Specification> own);

}  // namespace tscgrid
