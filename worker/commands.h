// The commands of `tscgrid-worker`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"

namespace tscgrid {

// Everything that the command line and the config file can say.
struct WorkerFlags {
  std::string join;
  std::string join_file;
  std::string folder;
  std::string name = "anonymous";
  int threads = 1;
  int64_t megabytes = 1;
  std::string priority = "idle";
  int cpu_share = 100;
  bool on_battery = false;
  std::optional<int> busy_limit;
  std::string grace = "15s";
  std::string hours;
  std::string release_after = "20s";
  bool verbose = false;
  bool json = false;
};

// Works until a signal, or until the coordinator refuses it for good.
absl::Status RunDaemon(const WorkerFlags& flags);

absl::Status ShowStatus(const WorkerFlags& flags);
absl::Status SetPaused(const WorkerFlags& flags, bool pause);

// Keeps a join string, from the flags or from standard input: for the system's service if run by
// root where that is installed, and otherwise for this user's later starts.
absl::Status SaveJoin(const WorkerFlags& flags);

// Where SaveJoin puts a user's.
std::string UserJoinFile();

}  // namespace tscgrid
