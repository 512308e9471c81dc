// The commands of `tscgrid-worker`.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "worker/settings.h"

namespace tscgrid {

// Works until a signal, or until its token is revoked.
absl::Status RunDaemon(const WorkerSettings& settings);

absl::Status ShowStatus(const WorkerSettings& settings, bool json);
absl::Status SetPaused(const WorkerSettings& settings, bool pause, bool json);

// Keeps a join string, from the settings or from standard input: for the system's service if run by
// root where that is installed, and otherwise for this user's later starts. With `check`, only if a
// coordinator takes it.
absl::Status SaveJoin(const WorkerSettings& settings, bool check);

// The service's config file if SaveJoin would be for the service. Otherwise empty.
std::string ServiceConfigToJoinWith();

// Where SaveJoin puts a user's.
std::string UserJoinFile();

}  // namespace tscgrid
