// The `run` commands.
#include <filesystem>
#include <iostream>
#include <utility>

#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "common/base/program.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/proof/prover.h"
#include "proto/limits.h"
#include "server/cli/client.h"
#include "server/cli/report.h"
#include "server/cli/run_views.h"
#include "server/cli/sources.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {
namespace {

constexpr absl::Duration kPollGap = absl::Milliseconds(200);

v1::RunRequest About(int64_t id) {
  v1::RunRequest request;
  request.set_run_id(id);
  return request;
}

// Returns when the run has ended and its last reports are in, or on Ctrl-C. It rides out a restart
// of the coordinator.
absl::StatusOr<v1::Run> Follow(const Client& client, v1::Run run, StopSignals& signals) {
  constexpr absl::Duration kPatience = absl::Minutes(1);
  ProgressLine progress;
  absl::Time last_answer = SteadyNow();
  while ((!HasEnded(run.state()) || run.settling()) && !signals.Wait(kPollGap)) {
    absl::StatusOr<v1::Run> latest = client.Call(&Client::Stub::GetRun, About(run.run_id()));
    std::string note = "waiting for the coordinator";
    if (latest.ok()) {
      run = *std::move(latest);
      last_answer = SteadyNow();
      note = run.state() != kRunning   ? run.state()
             : run.island_count() == 0 ? "waiting for a worker"
                                       : Counted(run.island_count(), "island");
    } else if (!absl::IsUnavailable(latest.status()) || SteadyNow() - last_answer > kPatience) {
      return latest;
    }
    progress.Show(absl::Seconds(run.search_seconds()), static_cast<int64_t>(run.evaluations()),
                  run.has_best() ? std::optional<int>(run.best().gates()) : std::nullopt, note);
  }
  return run;
}

// The circuit is proved again here, so that a damaged database cannot put a false claim in a file.
// `own` is the specification as this side read it, if it did, and then the flags are its own too.
absl::Status Export(const Client& client, int64_t id, const Arguments& arguments,
                    std::optional<Specification> own) {
  ASSIGN_OR_RETURN(const v1::ExportRunResponse stored,
                   client.Call(&Client::Stub::ExportRun, About(id)));
  const v1::Run& run = stored.run();
  ASSIGN_OR_RETURN(
      const Settings settings,
      ParseSettings(own ? arguments.settings
                        : SettingValues(run.settings().begin(), run.settings().end())));
  if (!own) {
    ASSIGN_OR_RETURN(own, ParseSpecification("the stored specification", stored.specification()));
  }
  const absl::StatusOr<Specification> result =
      ParseSpecification("the stored circuit", stored.blif());
  const Prover prover(*std::move(own), settings.rules);
  const absl::StatusOr<Verdict> verdict =
      result.ok() ? prover.Prove(result->function) : result.status();
  if (!verdict.ok() || !verdict->tsc() || verdict->gates != static_cast<int>(run.best().gates())) {
    return NoCircuit(
        absl::StrCat("the stored circuit of run ", id, " fails its proof; nothing was written"));
  }
  RETURN_IF_ERROR(arguments.deliverables.Write(prover, result->function, *verdict));
  PrintRun(run, arguments.json, arguments.deliverables.Paths());
  return absl::OkStatus();
}

absl::Status FollowAndReport(const Client& client, v1::Run run, const Arguments& arguments,
                             StopSignals& signals, std::optional<Specification> own) {
  ASSIGN_OR_RETURN(run, Follow(client, std::move(run), signals));
  if (!HasEnded(run.state())) {
    std::cerr << "Run " << run.run_id() << " goes on. `tscgrid run stop " << run.run_id()
              << "` ends it.\n";
  }
  if (run.has_best() && !arguments.deliverables.Paths().empty())
    return Export(client, run.run_id(), arguments, std::move(own));
  PrintRun(run, arguments.json);
  return run.has_best() ? absl::OkStatus()
                        : NoCircuit(absl::StrCat("run ", run.run_id(), " has no proved circuit"));
}

absl::StatusOr<std::string> StartingCircuit(const Client& client, const Arguments& arguments,
                                            const Specification& specification) {
  if (arguments.from_run) {
    ASSIGN_OR_RETURN(const v1::ExportRunResponse stored,
                     client.Call(&Client::Stub::ExportRun, About(*arguments.from_run)));
    return stored.blif();
  }
  ASSIGN_OR_RETURN(const std::optional<Netlist> netlist, LoadStart(arguments, specification));
  const std::string blif = netlist ? WriteBlif(*netlist) : "";
  RETURN_IF_ERROR(CheckSpecificationSize(arguments.from, blif));
  return blif;
}

template <class Request>
absl::Status CallAndShow(const Arguments& arguments, Client::Method<Request, v1::Run> method,
                         Request request = {}) {
  request.set_run_id(arguments.id);
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(v1::Run run, client.Call(method, request));
  while (run.settling()) {
    absl::SleepFor(kPollGap / 4);
    ASSIGN_OR_RETURN(run, client.Call(&Client::Stub::GetRun, About(arguments.id)));
  }
  PrintRun(run, arguments.json);
  return absl::OkStatus();
}

}  // namespace

absl::Status StartRun(const Arguments& given) {
  Arguments arguments = given;
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(arguments.settings));
  RETURN_IF_ERROR(CheckLabel("--name", arguments.name));
  ASSIGN_OR_RETURN(Specification specification, LoadSpecification(arguments, settings.rules));
  arguments.settings = SettleFreedom(arguments, specification, settings.rules);
  v1::StartRunRequest request;
  const std::string stem = std::filesystem::path(arguments.specification).stem();
  request.set_name(arguments.name.empty() ? Printable(stem, kMaxLabelBytes - 10) : arguments.name);
  request.set_specification(WriteBlif(specification));
  request.mutable_settings()->insert(arguments.settings.begin(), arguments.settings.end());
  request.set_weight(arguments.weight);
  request.set_is_private(arguments.is_private);
  RETURN_IF_ERROR(CheckSpecificationSize(arguments.specification, request.specification()));

  const bool wait = arguments.wait || !arguments.deliverables.Paths().empty();
  std::optional<StopSignals> signals;
  if (wait) signals.emplace();
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(*request.mutable_start_circuit(),
                   StartingCircuit(client, arguments, specification));
  absl::StatusOr<v1::Run> run = client.Call(&Client::Stub::StartRun, request);
  if (absl::IsInvalidArgument(run.status()) || absl::IsFailedPrecondition(run.status())) {
    return At(arguments.specification, run.status());
  }
  RETURN_IF_ERROR(run.status());
  if (!signals) {
    PrintRun(*run, arguments.json);
    return absl::OkStatus();
  }
  std::cerr << "Started run " << run->run_id() << ".\n";
  return FollowAndReport(client, *std::move(run), arguments, *signals, std::move(specification));
}

absl::Status WatchRun(const Arguments& arguments) {
  StopSignals signals;
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(v1::Run run, client.Call(&Client::Stub::GetRun, About(arguments.id)));
  return FollowAndReport(client, std::move(run), arguments, signals, std::nullopt);
}

absl::Status ListRuns(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListRunsResponse list, client.Call(&Client::Stub::ListRuns));
  PrintRuns(list, arguments.json);
  return absl::OkStatus();
}

absl::Status ShowRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::GetRun);
}
absl::Status PauseRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::PauseRun);
}
absl::Status ResumeRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::ResumeRun);
}
absl::Status StopRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::StopRun);
}

absl::Status ExtendRun(const Arguments& arguments) {
  RETURN_IF_ERROR(ParseSettings(arguments.settings).status());
  v1::ExtendRunRequest request;
  request.mutable_rules()->insert(arguments.settings.begin(), arguments.settings.end());
  return CallAndShow(arguments, &Client::Stub::ExtendRun, request);
}

absl::Status WeighRun(const Arguments& arguments) {
  v1::SetRunWeightRequest request;
  request.set_weight(arguments.weight);
  return CallAndShow(arguments, &Client::Stub::SetRunWeight, request);
}

absl::Status ExportRun(const Arguments& arguments) {
  RETURN_IF_ERROR(arguments.deliverables.Check({}));
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  return Export(client, arguments.id, arguments, std::nullopt);
}

}  // namespace tscgrid
