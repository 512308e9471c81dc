// The `run` commands about runs that exist.
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <iostream>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/time/clock.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "proto/limits.h"
#include "server/cli/following.h"
#include "server/cli/run_views.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {
namespace {

using RunAction = std::function<absl::StatusOr<v1::Run>(const v1::Run&)>;

absl::StatusOr<v1::ListRunsResponse> SelectedRuns(const Client& client,
                                                  const Selection& selection) {
  if (const std::optional<int64_t> id = selection.OnlyId()) {
    v1::ListRunsResponse one;
    ASSIGN_OR_RETURN(*one.add_runs(), client.Call(&Client::Stub::GetRun, About(*id)));
    return one;
  }
  if (selection.ids.empty() && !selection.HasFilter())
    return BadInput("ID is required, or a filter such as --state running or --all");
  ASSIGN_OR_RETURN(const v1::ListRunsResponse list, client.Call(&Client::Stub::ListRuns));
  ASSIGN_OR_RETURN(v1::ListRunsResponse chosen, selection.Of(list));
  if (chosen.runs().empty()) std::cerr << "No run matches.\n";
  return chosen;
}

// A run that refuses is reported, and the others go ahead. `done` gets those that did.
absl::Status ForEachRun(const v1::ListRunsResponse& runs, const RunAction& act,
                        v1::ListRunsResponse& done) {
  absl::Status failure;
  for (const v1::Run& run : runs.runs()) {
    absl::StatusOr<v1::Run> after = act(run);
    if (after.ok()) {
      *done.add_runs() = *std::move(after);
      continue;
    }
    if (runs.runs_size() == 1 || absl::IsUnavailable(after.status())) return after.status();
    std::cerr << "skipped: " << Printable(after.status().message(), 1000) << "\n";
    failure = {after.status().code(), "not all of the runs could be done"};
  }
  return failure;
}

absl::Status PrintOutcome(const Arguments& arguments, const v1::ListRunsResponse& done,
                          absl::Status status) {
  if (!arguments.selection.OnlyId()) {
    PrintRuns(done, arguments.form());
  } else if (status.ok()) {
    PrintRun(done.runs(0), arguments.json);
  }
  return status;
}

// With `only_open`, a filter passes over the runs that have ended.
template <class Request>
absl::Status CallAndShow(const Arguments& arguments, Client::Method<Request, v1::Run> method,
                         Request request = {}, bool only_open = false) {
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(v1::ListRunsResponse runs, SelectedRuns(client, arguments.selection));
  if (auto& list = *runs.mutable_runs(); only_open && arguments.selection.HasFilter()) {
    list.erase(std::remove_if(list.begin(), list.end(),
                              [](const v1::Run& run) { return HasEnded(run.state()); }),
               list.end());
  }
  v1::ListRunsResponse done;
  const absl::Status status = ForEachRun(
      runs,
      [&](const v1::Run& run) {
        request.set_run_id(run.run_id());
        return client.Call(method, request);
      },
      done);
  for (v1::Run& run : *done.mutable_runs()) {
    while (run.settling()) {
      absl::SleepFor(absl::Milliseconds(50));
      ASSIGN_OR_RETURN(run, client.Call(&Client::Stub::GetRun, About(run.run_id())));
    }
  }
  return PrintOutcome(arguments, done, status);
}

absl::Status ConfirmDeletion(const v1::ListRunsResponse& runs) {
  const std::string what = Counted(runs.runs_size(), "run") + " and all circuits found there";
  if (isatty(STDIN_FILENO) == 0)
    return BadInput("this would delete ", what, "; add --yes to do so");
  for (const v1::Run& run : runs.runs())
    std::cerr << "  " << run.run_id() << ": " << Printable(run.name()) << ", " << run.state()
              << "\n";
  std::cerr << "Delete " << what << ", for good? [y/N] ";
  std::string answer;
  std::getline(std::cin, answer);
  answer = absl::AsciiStrToLower(absl::StripAsciiWhitespace(answer));
  return answer == "y" || answer == "yes" ? absl::OkStatus() : BadInput("nothing was deleted");
}

// With the run's own ID and name in the paths. The name cannot lead into another folder.
Arguments WithPathsFor(Arguments arguments, const v1::Run& run) {
  std::string name = run.name();
  std::ranges::replace_if(
      name, [](char c) { return !absl::ascii_isalnum(c) && c != '-'; }, '_');
  Deliverables& files = arguments.deliverables;
  std::vector<std::string*> paths = {
      &files.tests,       &files.testbench,          &files.report,
      &files.certificate, &files.specification_blif, &arguments.front};
  for (std::string& netlist : files.netlists) paths.push_back(&netlist);
  for (std::string* path : paths)
    absl::StrReplaceAll({{"{id}", absl::StrCat(run.run_id())}, {"{name}", name}}, path);
  return arguments;
}

absl::Status CheckPathsOfEach(const Arguments& arguments, const v1::ListRunsResponse& runs) {
  std::set<std::string> taken;
  for (const v1::Run& run : runs.runs()) {
    const Arguments own = WithPathsFor(arguments, run);
    RETURN_IF_ERROR(own.deliverables.Check({}));
    std::vector<std::string> paths = own.deliverables.Paths();
    if (!own.front.empty()) paths.push_back(own.front);
    for (const std::string& path : paths) {
      if (taken.contains(path))
        return BadInput(path, ": several runs would be written there; put {id} in the path");
    }
    taken.insert(paths.begin(), paths.end());
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status WatchRun(const Arguments& arguments) {
  StopSignals signals;
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListRunsResponse runs, SelectedRuns(client, arguments.selection));
  if (arguments.selection.OnlyId())
    return FollowAndReport(client, runs.runs(0), arguments, signals, std::nullopt);
  v1::ListRunsResponse done;
  const absl::Status status = ForEachRun(
      runs, [&](const v1::Run& run) { return Follow(client, run, signals); }, done);
  return PrintOutcome(arguments, done, status);
}

absl::Status ListRuns(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListRunsResponse list, client.Call(&Client::Stub::ListRuns));
  ASSIGN_OR_RETURN(const v1::ListRunsResponse chosen, arguments.selection.Of(list));
  PrintRuns(chosen, arguments.form());
  return absl::OkStatus();
}

absl::Status ShowRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::GetRun);
}
absl::Status PauseRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::PauseRun, {}, true);
}
absl::Status ResumeRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::ResumeRun, {}, true);
}
absl::Status StopRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::StopRun, {}, true);
}
absl::Status HideRun(const Arguments& arguments) {
  return CallAndShow(arguments, &Client::Stub::HideRun);
}

absl::Status UnhideRun(const Arguments& arguments) {
  Arguments own = arguments;
  own.selection.hidden = arguments.selection.HasFilter();
  return CallAndShow(own, &Client::Stub::UnhideRun);
}

absl::Status RenameRun(const Arguments& arguments) {
  RETURN_IF_ERROR(CheckLabel("the run's name", arguments.name));
  if (!arguments.selection.OnlyId()) return BadInput("`run rename` takes one ID");
  v1::RenameRunRequest request;
  request.set_name(arguments.name);
  return CallAndShow(arguments, &Client::Stub::RenameRun, request);
}

absl::Status DeleteRun(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListRunsResponse runs, SelectedRuns(client, arguments.selection));
  if (!arguments.yes && !runs.runs().empty()) RETURN_IF_ERROR(ConfirmDeletion(runs));
  v1::ListRunsResponse done;
  absl::Status status = ForEachRun(
      runs,
      [&](const v1::Run& run) {
        return client.Call(&Client::Stub::DeleteRun, About(run.run_id()));
      },
      done);
  if (arguments.json) return PrintOutcome(arguments, done, status);
  for (const v1::Run& run : done.runs())
    std::cout << "Deleted run " << run.run_id() << ": " << Printable(run.name(), kMaxLabelBytes)
              << "\n";
  return status;
}

absl::Status ExtendRun(const Arguments& arguments) {
  RETURN_IF_ERROR(ParseSettings(arguments.settings).status());
  if (arguments.settings.empty() != arguments.forever) {
    return BadInput(
        "`run extend` needs either new stopping rules, such as --time 1h or --stop-after-stall "
        "10m, or --forever to go on with none");
  }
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
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListRunsResponse runs, SelectedRuns(client, arguments.selection));
  RETURN_IF_ERROR(CheckPathsOfEach(arguments, runs));
  v1::ListRunsResponse done;
  std::vector<Report> reports;
  absl::Status status = ForEachRun(
      runs,
      [&](const v1::Run& run) -> absl::StatusOr<v1::Run> {
        ASSIGN_OR_RETURN(const Exported exported,
                         Export(client, run.run_id(), WithPathsFor(arguments, run), std::nullopt));
        reports.push_back(exported.report);
        return exported.run;
      },
      done);
  if (!arguments.selection.OnlyId()) {
    PrintRuns(done, arguments.form(), reports);
  } else if (status.ok()) {
    PrintRun(done.runs(0), arguments.json, reports[0]);
  }
  return status;
}

}  // namespace tscgrid
