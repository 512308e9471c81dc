#pragma once

#include <sys/types.h>

#include <csignal>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace tscgrid {

struct Account {
  uid_t user;
  gid_t group;
};

struct ProcessOptions {
  std::vector<std::string> arguments;    // The program's path comes first. No shell is involved.
  std::vector<std::string> environment;  // NAME=VALUE, on top of this process's own.
  // Files that its output is appended to. By default it shares this process's.
  std::string output_file;
  std::string error_file;
  std::string folder;              // Where it starts. By default, where this process is.
  std::optional<Account> account;  // Needs root. The child then starts in the root folder.
  int shared_descriptor = -1;      // Stays open in the child, under the same number.
  int stop_signal = SIGTERM;       // Also sent if the thread that started the child dies.
};

// A child process in a group of its own, so that Ctrl-C reaches the parent alone and the parent can
// stop its children in order. Not thread-safe. Destroying it stops the child.
class Process {
 public:
  static absl::StatusOr<Process> Start(const ProcessOptions& options);
  Process(Process&& other) noexcept;
  Process& operator=(Process&& other) noexcept;
  ~Process() { Stop(); }

  // The exit code, or 128 plus the signal that killed it. Nothing if it still runs after `timeout`.
  std::optional<int> Wait(absl::Duration timeout = absl::ZeroDuration());

  void Signal(int signal);
  pid_t pid() const { return pid_; }

  // Sends the stop signal, kills the child if it outlasts `grace`, and returns as Wait does.
  int Stop(absl::Duration grace = absl::Seconds(30));

 private:
  Process(pid_t pid, int stop_signal) : pid_(pid), stop_signal_(stop_signal) {}

  pid_t pid_;
  int stop_signal_;
  std::optional<int> exit_code_;
};

}  // namespace tscgrid
