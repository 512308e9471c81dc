#include "server/cli/following.h"

#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <utility>

#include "common/base/duration.h"
#include "common/base/program.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/circuit_files.h"
#include "common/search/problem/library_digest.h"
#include "proto/figures.h"
#include "server/cli/front_files.h"
#include "server/cli/output.h"
#include "server/cli/run_views.h"
#include "server/cli/watch_view.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {
namespace {

// Nothing is written on a coordinator's word alone.
absl::StatusOr<std::pair<Netlist, Verdict>> ProveStored(const v1::ExportRunResponse& stored,
                                                        const Prover& prover,
                                                        const ProofControl& control) {
  const int64_t id = stored.run().run_id();
  absl::StatusOr<Specification> result =
      ParseSpecification("the stored circuit", stored.blif(),
                         {.exact_gates = true, .library = prover.specification().library});
  absl::StatusOr<Verdict> verdict =
      result.ok() ? prover.Prove(result->function, control) : result.status();
  const bool is_enough = verdict.ok() && verdict->Satisfies(prover.rules());
  if (verdict.ok() && !verdict->refuted() && !is_enough) {
    return NoCircuit(absl::StrCat(
        "run ", id, ": ", Unsettled(verdict->unknown.Describe(result->function)[0]).message(),
        "; nothing was written"));
  }
  if (!is_enough || verdict->gates != static_cast<int>(BestOf(stored.run()).gates())) {
    return NoCircuit(
        absl::StrCat("the stored circuit of run ", id, " fails its proof; nothing was written"));
  }
  return std::pair(std::move(result->function), *std::move(verdict));
}

// A circuit may be beaten, and so be gone, between the list and the call for it.
absl::Status ExportFront(const Client& client, int64_t id, const Arguments& arguments,
                         const Prover& prover, Report& report) {
  for (const FrontEntry& entry : std::exchange(report.front, {})) {
    v1::RunRequest request = About(id);
    request.set_front_delay(entry.delay());
    const absl::StatusOr<v1::ExportRunResponse> stored =
        client.Call(&Client::Stub::ExportRun, request);
    if (absl::IsNotFound(stored.status())) continue;
    RETURN_IF_ERROR(stored.status());
    ASSIGN_OR_RETURN(const auto proved,
                     ProveStored(*stored, prover, {.threads = arguments.threads}));
    ASSIGN_OR_RETURN(report.front.emplace_back(),
                     WriteTradeOff(arguments.front, arguments.deliverables, prover, proved.first,
                                   proved.second));
  }
  return WriteFrontPlot(arguments.front, report);
}

}  // namespace

v1::RunRequest About(int64_t id) {
  v1::RunRequest request;
  request.set_run_id(id);
  return request;
}

absl::StatusOr<v1::Run> Follow(const Client& client, v1::Run run, StopSignals& signals,
                               bool in_full) {
  constexpr absl::Duration kPollGap = absl::Milliseconds(200);
  constexpr absl::Duration kPatience = absl::Minutes(1);
  const char* const terminal = std::getenv("TERM");
  std::optional<WatchView> view;
  if (in_full && isatty(STDOUT_FILENO) != 0 && terminal != nullptr &&
      std::string(terminal) != "dumb")
    view.emplace();
  ProgressLine progress(in_full);
  absl::Time last_answer = SteadyNow();
  while ((!HasEnded(run.state()) || run.settling()) && !signals.Wait(kPollGap)) {
    absl::StatusOr<v1::Run> latest = client.Call(&Client::Stub::GetRun, About(run.run_id()));
    std::string note = "waiting for the coordinator";
    if (latest.ok()) {
      run = *std::move(latest);
      last_answer = SteadyNow();
      note = run.state() != kRunning   ? run.state()
             : run.preparing()         ? "preparing"
             : run.resting()           ? "resting while other runs improve"
             : run.island_count() == 0 ? "waiting for a worker"
                                       : Counted(run.island_count(), "island");
    } else if (!absl::IsUnavailable(latest.status()) || SteadyNow() - last_answer > kPatience) {
      return latest;
    }
    if (view) {
      view->Show(run, note);
      continue;
    }
    progress.Show(absl::Seconds(run.search_seconds()), static_cast<int64_t>(run.evaluations()),
                  DescribeBest(run), note);
  }
  return run;
}

absl::StatusOr<Exported> Export(const Client& client, int64_t id, const Arguments& arguments,
                                std::optional<Specification> own) {
  ASSIGN_OR_RETURN(const v1::ExportRunResponse stored,
                   client.Call(&Client::Stub::ExportRun, About(id)));
  const v1::Run& run = stored.run();
  ASSIGN_OR_RETURN(
      const Settings settings,
      ParseSettings(own ? arguments.settings
                        : SettingValues(run.settings().begin(), run.settings().end())));
  if (!own) {
    ASSIGN_OR_RETURN(
        own, ParseWithDigest("the stored specification", stored.specification(), stored.library()));
  }
  if (!arguments.front.empty() && !settings.front)
    return BadInput("run ", id, " was not started with --front");
  const Prover prover(*std::move(own), settings.rules);
  const Deliverables files = arguments.deliverables.For(prover.specification());
  RETURN_IF_ERROR(files.Check({}));
  ASSIGN_OR_RETURN(const auto proved,
                   ProveStored(stored, prover, files.ControlFor(arguments.threads)));
  RETURN_IF_ERROR(files.Write(prover, proved.first, proved.second));
  Report report = ReportOn(run);
  report.files = files.Paths();
  report.cells = proved.second.cells;
  if (proved.second.is_clocked)
    report.clocked = ClockedReportOn(proved.second, proved.first, prover.specification());
  if (!arguments.front.empty()) {
    RETURN_IF_ERROR(PrepareFrontFolder(arguments.front));
    RETURN_IF_ERROR(ExportFront(client, id, arguments, prover, report));
  }
  return Exported{run, report};
}

absl::Status FollowAndReport(const Client& client, v1::Run run, const Arguments& arguments,
                             StopSignals& signals, std::optional<Specification> own) {
  // `run watch` has no specification of its own.
  ASSIGN_OR_RETURN(run, Follow(client, std::move(run), signals, !own && !arguments.json));
  if (!HasEnded(run.state())) {
    std::cerr << "Run " << run.run_id() << " goes on. `tscgrid run stop " << run.run_id()
              << "` ends it.\n";
  }
  if (HasBest(run) && arguments.WritesFiles()) {
    ASSIGN_OR_RETURN(const Exported exported,
                     Export(client, run.run_id(), arguments, std::move(own)));
    PrintRun(exported.run, arguments.json, exported.report);
    return absl::OkStatus();
  }
  PrintRun(run, arguments.json);
  return HasBest(run)
             ? absl::OkStatus()
             : NoCircuit(absl::StrCat(
                   "run ", run.run_id(), " has no proved circuit",
                   run.preparing() && !run.stop_reason().empty() ? ": " + run.stop_reason() : "",
                   run.has_nearest() ? DescribeNearest(FiguresOf(run.nearest())) : ""));
}

}  // namespace tscgrid
