#include "common/base/process.h"

#include <fcntl.h>
#include <grp.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "common/base/files.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

constexpr int kCouldNotStart = 127;

std::vector<char*> Pointers(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  for (std::string& text : strings) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> Environment(const std::vector<std::string>& overrides) {
  std::vector<std::string> all = overrides;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const auto replaces = [&](const std::string& own) {
      return absl::StartsWith(*entry, own.substr(0, own.find('=') + 1));
    };
    if (std::none_of(overrides.begin(), overrides.end(), replaces)) all.emplace_back(*entry);
  }
  return all;
}

absl::StatusOr<Descriptor> OpenLog(const std::string& path) {
  if (path.empty()) return Descriptor();
  Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600));
  if (!file.valid()) return FileError(path, "cannot write");
  return file;
}

// Between fork and exec, where only system calls are safe.
bool PrepareChild(const ProcessOptions& options, pid_t parent) {
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  signal(SIGINT, SIG_DFL);
  signal(SIGPIPE, SIG_DFL);
  setsid();
  if (options.shared_descriptor >= 0) fcntl(options.shared_descriptor, F_SETFD, 0);
  if (!options.folder.empty() && chdir(options.folder.c_str()) != 0) return false;
  if (options.account &&
      (chdir("/") != 0 || setgroups(0, nullptr) != 0 || setgid(options.account->group) != 0 ||
       setuid(options.account->user) != 0)) {
    return false;
  }
  // A change of user clears this, so it comes last.
  return prctl(PR_SET_PDEATHSIG, options.stop_signal) == 0 && getppid() == parent;
}

}  // namespace

absl::StatusOr<Process> Process::Start(const ProcessOptions& options) {
  if (access(options.arguments[0].c_str(), X_OK) != 0)
    return FileError(options.arguments[0], "cannot run");
  std::vector<std::string> arguments = options.arguments;
  std::vector<std::string> environment = Environment(options.environment);
  const std::vector<char*> argv = Pointers(arguments);
  const std::vector<char*> envp = Pointers(environment);
  const Descriptor input(open("/dev/null", O_RDONLY | O_CLOEXEC));
  ASSIGN_OR_RETURN(const Descriptor output, OpenLog(options.output_file));
  ASSIGN_OR_RETURN(const Descriptor errors, OpenLog(options.error_file));

  const pid_t parent = getpid();
  const pid_t pid = fork();
  if (pid < 0) return FileError(arguments[0], "cannot run");
  if (pid > 0) return Process(pid, options.stop_signal);
  dup2(input.get(), STDIN_FILENO);
  if (output.valid()) dup2(output.get(), STDOUT_FILENO);
  if (errors.valid()) dup2(errors.get(), STDERR_FILENO);
  if (PrepareChild(options, parent)) execve(argv[0], argv.data(), envp.data());
  _exit(kCouldNotStart);
}

Process::Process(Process&& other) noexcept
    : pid_(other.pid_),
      stop_signal_(other.stop_signal_),
      exit_code_(std::exchange(other.exit_code_, 0)) {}

Process& Process::operator=(Process&& other) noexcept {
  std::swap(pid_, other.pid_);
  std::swap(stop_signal_, other.stop_signal_);
  std::swap(exit_code_, other.exit_code_);
  return *this;
}

std::optional<int> Process::Wait(absl::Duration timeout) {
  const absl::Time deadline = SteadyNow() + timeout;
  while (!exit_code_) {
    int status = 0;
    const pid_t ended = waitpid(pid_, &status, WNOHANG);
    if (ended != 0) {
      exit_code_ = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    } else if (SteadyNow() >= deadline) {
      break;
    } else {
      absl::SleepFor(absl::Milliseconds(5));
    }
  }
  return exit_code_;
}

void Process::Signal(int signal) {
  if (!Wait()) kill(pid_, signal);
}

int Process::Stop(absl::Duration grace) {
  Signal(stop_signal_);
  Signal(SIGCONT);
  if (!Wait(grace)) Signal(SIGKILL);
  return Wait(absl::InfiniteDuration()).value_or(kCouldNotStart);
}

}  // namespace tscgrid
