// The short `run` commands.
#include <utility>

#include "absl/time/clock.h"
#include "common/base/status.h"
#include "server/cli/following.h"
#include "server/cli/run_views.h"

namespace tscgrid {
namespace {

template <class Request>
absl::Status CallAndShow(const Arguments& arguments, Client::Method<Request, v1::Run> method,
                         Request request = {}) {
  request.set_run_id(arguments.id);
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(v1::Run run, client.Call(method, request));
  while (run.settling()) {
    absl::SleepFor(absl::Milliseconds(50));
    ASSIGN_OR_RETURN(run, client.Call(&Client::Stub::GetRun, About(arguments.id)));
  }
  PrintRun(run, arguments.json);
  return absl::OkStatus();
}

}  // namespace

absl::Status WatchRun(const Arguments& arguments) {
  StopSignals signals;
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(v1::Run run, client.Call(&Client::Stub::GetRun, About(arguments.id)));
  return FollowAndReport(client, std::move(run), arguments, signals, std::nullopt);
}

absl::Status ListRuns(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListRunsResponse list, client.Call(&Client::Stub::ListRuns));
  PrintRuns(list, arguments.form());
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
