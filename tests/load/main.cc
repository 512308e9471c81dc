// The load benchmark: a real coordinator and PostgreSQL on loopback, at their default settings.
// usage: tscgrid-load [SECONDS-EACH [WORKERS]]
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "common/base/files.h"
#include "common/base/machine.h"
#include "db/private_server.h"
#include "proto/connection.h"
#include "tests/load/simulated_workers.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"

namespace tscgrid {
namespace {

constexpr double kReplacedPerSecond = 10;

double ProcessorSeconds(pid_t process) {
  const std::vector<std::string> fields =
      absl::StrSplit(ReadSetting(absl::StrCat("/proc/", process, "/stat")), ' ');
  return (std::stod(fields.at(13)) + std::stod(fields.at(14))) /
         static_cast<double>(sysconf(_SC_CLK_TCK));
}

int PeakMegabytes(pid_t process) {
  const std::string status = ReadSetting(absl::StrCat("/proc/", process, "/status"));
  return std::stoi(Between(status, "VmHWM:", "kB").at(0)) / 1024;
}

double Milliseconds(std::vector<absl::Duration> latencies, double quantile) {
  std::sort(latencies.begin(), latencies.end());
  return absl::ToDoubleMilliseconds(
      latencies.at(static_cast<size_t>(quantile * static_cast<double>(latencies.size() - 1))));
}

class LoadBenchmark : ProcessGrid {
 public:
  LoadBenchmark(absl::Duration phase, int workers) : phase_(phase), workers_(workers) {}

  void Run() {
    const std::string join = Tscgrid({"token", "create", "--max-workers", "100000"})["join"];
    Tscgrid({"run", "start", box.Write("hard.pla", HardTable())});
    auto simulated = SimulatedWorkers::Create(Must(JoinString::Parse(join)),
                                              FirstRecords(*MakeProblem(HardTable()), 42));
    std::cout
        << "| Workers | Islands | Interval, s | Syncs/s | Replaced | Records | Failed | p50, ms | "
           "p99, ms | Cores | µs a sync | Peak MB | Database cores |\n"
           "| --: | --: | --: | --: | --: | --: | --: | --: | --: | --: | --: | --: | --: |\n";
    const double small = Steady(*simulated, workers_ / 10);
    simulated->Reconnect();
    std::string storms = Storm(*simulated, "reconnect");
    host_.Signal(SIGKILL);
    host_.Wait(absl::Minutes(1));
    host_ = Serve();
    simulated->Reconnect();
    storms += Storm(*simulated, "reconnect to a coordinator that was killed");
    const double large = Steady(*simulated, workers_);
    std::cout << absl::StrFormat("\nTen times the islands make a sync cost %.2f times as much.\n",
                                 large / small)
              << storms << std::flush;

    simulated.reset();
    Tscgrid({"run", "stop", "1"});
    host_.Stop();
    host_ = Serve();
    Tscgrid({"run", "start", box.Path("hard.pla")});
    RealWorkers(join);
  }

 private:
  Process Serve() {
    return Host(
        {.arguments = {"tscgrid", "serve", "--db", database_.Url(), "--sync-interval", "1s"}});
  }

  // Gives the processor time of a sync.
  double Steady(SimulatedWorkers& simulated, int workers) {
    simulated.GrowTo(workers);
    simulated.Settle(absl::Minutes(5));
    simulated.Run(absl::Seconds(2 + workers / 1000), 0);
    const pid_t backend = std::stoi(
        QueryValue(database_.Url(), "SELECT pid FROM pg_locks WHERE locktype = 'advisory'"));
    const double before = ProcessorSeconds(host_.pid());
    const double database_before = ProcessorSeconds(backend);
    const SimulatedWorkers::Tally tally = simulated.Run(phase_, kReplacedPerSecond / workers);
    const double spent = ProcessorSeconds(host_.pid()) - before;
    const double seconds = absl::ToDoubleSeconds(phase_);
    const auto syncs = static_cast<double>(tally.latencies.size());
    std::cout
        << absl::StrFormat(
               "| %d | %s | %.2f | %.0f | %d | %d | %d | %.1f | %.1f | %.2f | %.0f | %d | %.2f |\n",
               workers, QueryValue(database_.Url(), "SELECT count(*) FROM island_map"),
               absl::ToDoubleSeconds(tally.interval), syncs / seconds, tally.replaced,
               tally.records, tally.failures, Milliseconds(tally.latencies, 0.5),
               Milliseconds(tally.latencies, 0.99), spent / seconds, 1e6 * spent / syncs,
               PeakMegabytes(host_.pid()), (ProcessorSeconds(backend) - database_before) / seconds)
        << std::flush;
    return spent / syncs;
  }

  std::string Storm(SimulatedWorkers& simulated, const char* what) {
    const absl::Time start = absl::Now();
    const int failures = simulated.Settle(absl::Minutes(5)).failures;
    const double seconds = absl::ToDoubleSeconds(absl::Now() - start);
    return absl::StrFormat(
        "When the first %d %s, all have cells after %.1f s, with %d failed calls and a peak of %d "
        "MB. The next 5 s "
        "have a p99 of %.1f ms.\n",
        workers_ / 10, what, seconds, failures, PeakMegabytes(host_.pid()),
        Milliseconds(simulated.Run(absl::Seconds(5), 0).latencies, 0.99));
  }

  // Two, so that they have migrants to take in.
  void RealWorkers(const std::string& join) {
    Process measured = Worker("measured", join, {"--log-format", "json"});
    const Process other = Worker("other", join);
    absl::SleepFor(phase_);
    measured.Stop();
    const std::vector<std::string> lines =
        absl::StrSplit(box.Read("measured.err"), '\n', absl::SkipEmpty());
    const Json last = Json::parse(lines.back());
    std::cout << absl::StrFormat(
        "A real worker of one thread spends %.2f%% of its processor time on all but the search.\n",
        100 - 100 * last.at("search_ms").get<double>() / last.at("processor_ms").get<double>());
  }

  const absl::Duration phase_;
  const int workers_;
  db::PrivateServer database_ = Must(db::PrivateServer::Start(box.Path("database")));
  Process host_ = Serve();
};

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) {
  int seconds = 40;
  int workers = 10'200;
  if (argc > 3 || (argc > 1 && !absl::SimpleAtoi(argv[1], &seconds)) ||
      (argc > 2 && !absl::SimpleAtoi(argv[2], &workers)) || seconds < 1 || workers < 10) {
    std::cerr << "usage: tscgrid-load [SECONDS-EACH [WORKERS]]\n";
    return 2;
  }
  tscgrid::RaiseFileLimit();
  tscgrid::SetUpGrpc(false);
  try {
    tscgrid::LoadBenchmark(absl::Seconds(seconds), workers).Run();
  } catch (const std::exception& error) {
    std::cerr << "tscgrid-load: " << error.what() << "\n";
    return 1;
  }
  return 0;
}
