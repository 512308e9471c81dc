#include <atomic>
#include <thread>

#include "common/base/arguments.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "common/sim/vector_target.h"
#include "worker/identity.h"
#include "worker/worker.h"

namespace tscgrid {
namespace {

absl::Status Work(WorkerOptions options, const std::string& join, const std::string& folder) {
  RETURN_IF_ERROR(CheckVectorEnvironment());
  RETURN_IF_ERROR(CheckLabel("--name", options.name));
  ASSIGN_OR_RETURN(options.join, JoinString::Parse(join));
  ASSIGN_OR_RETURN(const Identity identity, OpenIdentity(folder));
  options.key = identity.key;

  StopSignals signals;
  Worker worker(std::move(options));
  absl::Status status;
  std::atomic<bool> done = false;
  std::thread runner([&] {
    status = worker.Run();
    done = true;
  });
  while (!done && !signals.Wait(absl::Milliseconds(200))) {
  }
  worker.Stop();
  runner.join();
  return status;
}

int Main(int argc, char** argv) {
  CLI::App app("Donates this machine's processors to a tscgrid coordinator.", "tscgrid-worker");
  WorkerOptions options{.name = "anonymous", .threads = AvailableProcessors()};
  std::string join;
  std::string folder;
  app.add_option("--join", join, "The string from `tscgrid token create`")
      ->envname("TSCGRID_JOIN")
      ->type_name("STRING")
      ->required();
  app.add_option("--threads", options.threads, "Islands to run (default: one per processor)")
      ->check(CLI::Range(1, kMaxThreads).description(""))
      ->type_name("N");
  app.add_option("--state-dir", folder, "Where the worker keeps its identity")->type_name("DIR");
  app.add_option("--name", options.name, "The name that its records are credited to")
      ->type_name("NAME");
  app.add_flag("--verbose", options.verbose, "Also log every migrant");
  if (const std::optional<int> code = ParseArguments(app, argc, argv)) return *code;
  return ExitWith(app.get_name(), Work(std::move(options), join, folder));
}

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) { return tscgrid::Main(argc, argv); }
