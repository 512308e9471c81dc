#include "server/cli/run_views.h"

#include "absl/strings/str_cat.h"
#include "common/base/duration.h"
#include "common/base/text.h"
#include "common/search/options/settings.h"
#include "server/cli/report.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {
namespace {

Report ReportOn(const v1::Run& run, const std::vector<std::string>& files) {
  return {.gates = static_cast<int>(run.best().gates()),
          .depth = static_cast<int>(run.best().depth()),
          .faults = static_cast<int>(run.best().faults()),
          .plain_gates = static_cast<int>(run.plain_gates()),
          .compared_outputs = ComparedOutputs(run),
          .free_words = run.free_words(),
          .caveats = {run.caveats().begin(), run.caveats().end()},
          .files = files};
}

SettingValues SettingsOf(const v1::Run& run) {
  return {run.settings().begin(), run.settings().end()};
}

std::string SearchTime(const v1::Run& run) {
  return DescribeDuration(absl::Seconds(run.search_seconds()));
}

Json ToJson(const v1::Run& run, const std::vector<std::string>& files) {
  Json json = {{"run_id", run.run_id()},
               {"name", run.name()},
               {"state", run.state()},
               {"stop_reason", run.stop_reason().empty() ? Json() : Json(run.stop_reason())},
               {"settings", SettingsOf(run)},
               {"inputs", run.inputs()},
               {"outputs", run.outputs()},
               {"created_at", run.created_at()},
               {"search_seconds", run.search_seconds()},
               {"evaluations", run.evaluations()},
               {"islands", run.island_count()},
               {"preparing", run.preparing()},
               {"weight", run.weight()},
               {"private", run.is_private()},
               {"tsc", false},
               {"gates", nullptr}};
  if (run.has_best()) {
    ReportOn(run, files).AddTo(json);
    json["finder"] = run.best().finder();
    json["found_at"] = run.best().found_at();
  }
  return json;
}

}  // namespace

int ComparedOutputs(const v1::Run& run) {
  return static_cast<int>(run.has_compared_outputs() ? run.compared_outputs() : run.outputs());
}

void PrintRun(const v1::Run& run, bool json, const std::vector<std::string>& files) {
  if (json) {
    Json value = ToJson(run, files);
    Json& cells = value["cells"] = Json::array();
    for (const v1::Island& island : run.islands()) {
      cells.push_back({{"x", island.cell().x()},
                       {"y", island.cell().y()},
                       {"worker_id", island.worker_id()},
                       {"gates", island.has_best_gates() ? Json(island.best_gates()) : Json()}});
    }
    PrintJson(value);
    return;
  }
  std::string flags;
  for (const auto& [name, value] : SettingsOf(run)) {
    absl::StrAppend(&flags, "--", name, value == "true" ? "" : " " + value, " ");
  }
  if (run.weight() > 1) absl::StrAppend(&flags, "--weight ", run.weight(), " ");
  if (run.is_private()) flags += "--private";
  const std::string why = run.stop_reason().empty() ? "" : " (" + run.stop_reason() + ")";
  Table table = {
      {"Run", absl::StrCat(run.run_id(), ": ", run.name(), ", ", run.state(), why)},
      {"Settings", flags},
      {"Search",
       absl::StrCat(Rounded(static_cast<int64_t>(run.evaluations())), " evaluations in ",
                    SearchTime(run),
                    run.state() != kRunning ? ""
                    : run.preparing()       ? ", still preparing"
                                      : ", now on " + Counted(run.island_count(), "island"))}};
  if (run.has_best()) {
    table.push_back({"Found", absl::StrCat(run.best().found_at(), " by ", run.best().finder())});
    ReportOn(run, files).AddTo(table);
  } else {
    table.push_back({"Result", "nothing proved"});
  }
  PrintTable(table);
}

void PrintRuns(const v1::ListRunsResponse& list, ListForm form) {
  Json values = Json::array();
  Table table = {{"ID", "NAME", "STATE", "GATES", "ISLANDS", "EVALUATIONS", "TIME", "CREATED"}};
  for (const v1::Run& run : list.runs()) {
    values.push_back(ToJson(run, {}));
    table.push_back(
        {absl::StrCat(run.run_id()), run.name(), run.state(),
         run.has_best() ? absl::StrCat(run.best().gates()) : "-", absl::StrCat(run.island_count()),
         Rounded(static_cast<int64_t>(run.evaluations())), SearchTime(run), run.created_at()});
  }
  PrintList(
      form, values, table,
      {"run_id", "name", "state", "inputs", "outputs", "gates", "depth", "plain_gates", "finder",
       "islands", "weight", "private", "evaluations", "search_seconds", "created_at"});
}

}  // namespace tscgrid
