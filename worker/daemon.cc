// The running worker's main thread, which applies the run policy, and answers callers and signals.
#include <unistd.h>

#include <cstdlib>
#include <future>
#include <thread>

#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/program.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "common/sim/vector_target.h"
#include "worker/commands.h"
#include "worker/control.h"
#include "worker/host_monitor.h"
#include "worker/identity.h"
#include "worker/run_policy.h"
#include "worker/worker.h"

namespace tscgrid {
namespace {

absl::StatusOr<JoinString> JoinFrom(const WorkerSettings& settings) {
  if (!settings.join_file.empty()) return JoinString::Read(settings.join_file);
  if (!settings.join.empty()) return JoinString::Parse(settings.join);
  if (access(UserJoinFile().c_str(), F_OK) == 0) return JoinString::Read(UserJoinFile());
  return BadInput(
      "there is no join string; run `tscgrid-worker join`, or give it with --join, --join-file or "
      "TSCGRID_JOIN");
}

absl::StatusOr<WorkerOptions> WorkerOptionsFrom(const WorkerSettings& settings) {
  RETURN_IF_ERROR(CheckVectorEnvironment());
  WorkerOptions options{.name = settings.name,
                        .volunteer_key = settings.volunteer_key,
                        .threads = settings.threads,
                        .memory = settings.megabytes << 20,
                        .pace = {settings.idle_priority, settings.cpu_share, settings.verbose},
                        .release_after = settings.release_after};
  ASSIGN_OR_RETURN(options.join, JoinFrom(settings));
  return options;
}

class Supervisor {
 public:
  Supervisor(Worker& worker, const WorkerOptions& options, RunPolicyOptions policy)
      : worker_(worker), options_(options), policy_(std::move(policy)), socket_(options.folder) {}

  ~Supervisor() { SaveTotals(); }

  void Poll() {
    const absl::Time now = SteadyNow();
    if (now >= next_look_) {
      next_look_ = now + absl::Seconds(1);
      host_.on_battery = monitor_.OnBattery();
      host_.others_percent = monitor_.OthersPercent(
          options_.pace.idle_priority ? absl::ZeroDuration() : ProcessTime());
      host_.minute_of_day = LocalMinuteOfDay();
    }
    if (now >= next_save_) SaveTotals();
    Decide();
    socket_.AnswerCallers([&] {
      Decide();
      return Status().Describe();
    });
  }

 private:
  void Decide() {
    host_.told_to_pause = IsToldToPause(options_.folder);
    worker_.PauseBecause(policy_.ReasonToPause(host_, SteadyNow()));
  }

  WorkerStatus Status() const {
    WorkerStatus status = worker_.Status();
    status.totals.evaluations += earlier_.evaluations;
    status.totals.records += earlier_.records;
    return status;
  }

  void SaveTotals() {
    next_save_ = SteadyNow() + absl::Minutes(5);
    const Totals totals = Status().totals;
    if (totals.evaluations != saved_.evaluations || totals.records != saved_.records)
      (saved_ = totals).Save(options_.folder);
  }

  Worker& worker_;
  const WorkerOptions& options_;
  RunPolicy policy_;
  HostMonitor monitor_;
  HostState host_;
  const StatusSocket socket_;
  const Totals earlier_ = Totals::Load(options_.folder);
  Totals saved_ = earlier_;
  absl::Time next_look_ = absl::InfinitePast();
  absl::Time next_save_ = absl::InfinitePast();
};

}  // namespace

absl::Status RunDaemon(const WorkerSettings& settings) {
  ASSIGN_OR_RETURN(WorkerOptions options, WorkerOptionsFrom(settings));
  StopSignals signals;
  ASSIGN_OR_RETURN(const Identity identity, OpenIdentity(settings.folder));
  options.key = identity.key;
  options.folder = identity.folder;
  if (options.pace.idle_priority) BeNice();
  SetUpGrpc(settings.verbose);

  Worker worker(options);
  std::optional<Supervisor> supervisor(std::in_place, worker, options, settings.policy);
  supervisor->Poll();
  std::packaged_task<absl::Status(std::stop_token)> task(
      [&](const std::stop_token& stop) { return worker.Run(stop); });
  std::future<absl::Status> result = task.get_future();
  std::jthread runner(std::move(task));
  const auto has_ended = [&](absl::Duration wait) {
    return result.wait_for(absl::ToChronoMilliseconds(wait)) == std::future_status::ready;
  };
  while (!has_ended({}) && !signals.Wait(absl::Milliseconds(200))) supervisor->Poll();
  runner.request_stop();
  const bool ended = has_ended(absl::Milliseconds(1600));
  supervisor.reset();
  absl::Status status = ended ? result.get() : absl::OkStatus();
  // A thread may be deep in a large circuit, or starved. It has nothing that is not on disk.
  if (!ended || !worker.ThreadsHaveEnded()) std::_Exit(ExitWith("tscgrid-worker", status));
  return status;
}

}  // namespace tscgrid
