#include <atomic>
#include <thread>

#include "common/base/arguments.h"
#include "common/base/machine.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "common/sim/vector_target.h"
#include "proto/limits.h"
#include "worker/identity.h"
#include "worker/worker.h"

namespace tscgrid {
namespace {

struct Flags {
  WorkerOptions options{.name = "anonymous", .threads = AvailableProcessors()};
  std::string join;
  std::string join_file;
  std::string folder;
  int64_t megabytes = std::max<int64_t>(AvailableMemory() / 2 >> 20, 1);
};

absl::Status Work(Flags flags) {
  WorkerOptions& options = flags.options;
  RETURN_IF_ERROR(CheckVectorEnvironment());
  RETURN_IF_ERROR(CheckLabel("--name", options.name));
  if (flags.join.empty() && flags.join_file.empty()) {
    return BadInput("give the join string with --join, --join-file or TSCGRID_JOIN");
  }
  ASSIGN_OR_RETURN(options.join, flags.join_file.empty() ? JoinString::Parse(flags.join)
                                                         : JoinString::Read(flags.join_file));
  StopSignals signals;
  ASSIGN_OR_RETURN(const Identity identity, OpenIdentity(flags.folder));
  options.key = identity.key;
  options.folder = identity.folder;
  options.memory = flags.megabytes << 20;

  TakeOverLibraryLogs(options.verbose);
  Worker worker(std::move(options));
  absl::Status status;
  std::atomic<bool> done = false;
  std::jthread runner([&](const std::stop_token& stop) {
    status = worker.Run(stop);
    done = true;
  });
  while (!done && !signals.Wait(absl::Milliseconds(200))) {
  }
  runner = {};
  return status;
}

int Main(int argc, char** argv) {
  CLI::App app("Donates this machine's processors to a tscgrid coordinator.", "tscgrid-worker");
  Flags flags;
  app.add_option("--join", flags.join, "The string from `tscgrid token create`")
      ->envname("TSCGRID_JOIN")
      ->type_name("STRING");
  app.add_option("--join-file", flags.join_file, "A file that holds it")->type_name("FILE");
  app.add_option("--threads", flags.options.threads, "Islands to run (default: one per processor)")
      ->check(CLI::Range(1, kMaxThreads).description(""))
      ->type_name("N");
  app.add_option("--max-memory", flags.megabytes, "Decline runs that may need more (default: half)")
      ->check(CLI::Range(1, 1 << 30).description(""))
      ->type_name("MB");
  app.add_option("--state-dir", flags.folder, "Where the worker keeps its identity and finds")
      ->type_name("DIR");
  app.add_option("--name", flags.options.name, "The name that its records are credited to")
      ->type_name("NAME");
  app.add_flag("--verbose", flags.options.verbose, "Also log every migrant");
  AddLogFormat(app);
  if (const std::optional<int> code = ParseArguments(app, argc, argv)) return *code;
  return ExitWith(app.get_name(), Work(std::move(flags)));
}

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) { return tscgrid::Main(argc, argv); }
