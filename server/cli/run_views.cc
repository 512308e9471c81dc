#include "server/cli/run_views.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "common/base/duration.h"
#include "common/base/text.h"
#include "common/search/options/settings.h"
#include "proto/figures.h"
#include "server/coordinator/run_states.h"

namespace tscgrid {
namespace {

SettingValues SettingsOf(const v1::Run& run) {
  return {run.settings().begin(), run.settings().end()};
}

std::string SearchTime(const v1::Run& run) {
  return DescribeDuration(absl::Seconds(run.search_seconds()));
}

Json ToJson(const v1::Run& run, const Report& report) {
  Json json = {{"run_id", run.run_id()},
               {"name", run.name()},
               {"state", run.state()},
               {"stop_reason", run.stop_reason().empty() ? Json() : Json(run.stop_reason())},
               {"settings", SettingsOf(run)},
               {"inputs", run.inputs()},
               {"outputs", run.outputs()},
               {"created_at", run.created_at()},
               {"search_seconds", run.search_seconds()},
               {"stall_seconds", run.stall_seconds()},
               {"resting", run.resting()},
               {"evaluations", run.evaluations()},
               {"islands", run.island_count()},
               {"preparing", run.preparing()},
               {"weight", run.weight()},
               {"private", run.is_private()},
               {"hidden", run.hidden()},
               {"tsc", false},
               {"gates", nullptr}};
  if (HasBest(run)) {
    report.AddTo(json);
    json["finder"] = BestOf(run).finder();
    json["found_at"] = BestOf(run).found_at();
  }
  if (run.has_nearest()) AddFigures(FiguresOf(run.nearest()), json["nearest"]);
  return json;
}

}  // namespace

Report ReportOn(const v1::Run& run) {
  Report report{.gates = static_cast<int>(BestOf(run).gates()),
                .depth = static_cast<int>(BestOf(run).depth()),
                .faults = static_cast<int>(BestOf(run).faults()),
                .plain_gates = static_cast<int>(run.plain_gates()),
                // An earlier coordinator does not say, and counts all.
                .compared_outputs = static_cast<int>(
                    run.has_compared_outputs() ? run.compared_outputs() : run.outputs()),
                .free_words = run.free_words(),
                .caveats = {run.caveats().begin(), run.caveats().end()},
                .cells = FiguresOf(BestOf(run)),
                .baseline = BaselineOf(run)};
  for (const v1::Record& point : run.front())
    report.front.push_back({static_cast<int>(point.gates()), static_cast<int>(point.depth()),
                            FiguresOf(point), "", static_cast<int>(point.flip_flops()),
                            static_cast<int>(point.untested())});
  if (run.flip_flops() > 0)
    report.clocked = {static_cast<int>(BestOf(run).flip_flops()),
                      static_cast<int>(run.flip_flops()), static_cast<int>(BestOf(run).untested())};
  return report;
}

std::string DescribeBest(const v1::Run& run) {
  return HasBest(run) ? DescribeSize(static_cast<int>(BestOf(run).gates()), FiguresOf(BestOf(run)),
                                     static_cast<int>(BestOf(run).flip_flops()),
                                     static_cast<int>(BestOf(run).untested()))
                      : "";
}

void PrintRun(const v1::Run& run, bool json, const std::optional<Report>& written) {
  const Report report = written.value_or(ReportOn(run));
  if (json) {
    Json value = ToJson(run, report);
    Json& cells = value["cells"] = Json::array();
    for (const v1::Island& island : run.islands()) {
      cells.push_back({{"x", island.cell().x()},
                       {"y", island.cell().y()},
                       {"worker_id", island.worker_id()},
                       {"gates", island.has_best_gates() ? Json(island.best_gates()) : Json()}});
      if (island.has_best_area()) cells.back()["area"] = island.best_area();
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
      {"Run", absl::StrCat(run.run_id(), ": ", run.name(), ", ", run.state(), why,
                           run.hidden() ? ", hidden" : "")},
      {"Settings", flags},
      {"Search",
       absl::StrCat(Rounded(static_cast<int64_t>(run.evaluations())), " evaluations in ",
                    SearchTime(run),
                    run.state() != kRunning ? ""
                    : run.preparing()       ? ", still preparing"
                    : run.resting()         ? ", resting after " +
                                          DescribeDuration(absl::Seconds(run.stall_seconds())) +
                                          " with no record"
                                    : ", now on " + Counted(run.island_count(), "island"))}};
  if (HasBest(run)) {
    table.push_back({"Found", absl::StrCat(BestOf(run).found_at(), " by ", BestOf(run).finder())});
    report.AddTo(table);
  } else {
    table.push_back(
        {"Result",
         "nothing proved" + (run.has_nearest() ? DescribeNearest(FiguresOf(run.nearest())) : "")});
  }
  PrintTable(table);
}

void PrintRuns(const v1::ListRunsResponse& list, ListForm form,
               const std::vector<Report>& written) {
  Json values = Json::array();
  Table table = {
      {"ID", "NAME", "STATE", "GATES", "AREA", "ISLANDS", "EVALUATIONS", "TIME", "CREATED"}};
  const bool has_clocked = std::ranges::any_of(list.runs(), &v1::Run::flip_flops);
  if (has_clocked) table[0].insert(table[0].begin() + 5, {"FLIP-FLOPS", "VERDICT"});
  for (const v1::Run& run : list.runs()) {
    values.push_back(ToJson(run, written.empty() ? ReportOn(run) : written[values.size()]));
    table.push_back(
        {absl::StrCat(run.run_id()), run.name(),
         absl::StrCat(run.resting() ? "resting" : run.state(), run.hidden() ? ", hidden" : ""),
         HasBest(run) ? absl::StrCat(BestOf(run).gates()) : "-",
         BestOf(run).has_cells() ? absl::StrCat(BestOf(run).cells().area()) : "-",
         absl::StrCat(run.island_count()), Rounded(static_cast<int64_t>(run.evaluations())),
         SearchTime(run), run.created_at()});
    const std::string verdict = !HasBest(run) ? "-" : run.has_best() ? "TSC" : "fault-secure";
    if (has_clocked)
      table.back().insert(table.back().begin() + 5,
                          {HasBest(run) ? absl::StrCat(BestOf(run).flip_flops()) : "-", verdict});
  }
  std::vector<std::string> columns = {"run_id",      "name",           "state",     "inputs",
                                      "outputs",     "gates",          "depth",     "plain_gates",
                                      "finder",      "islands",        "weight",    "private",
                                      "evaluations", "search_seconds", "created_at"};
  // A script that loads the list of a grid without libraries may count on its width.
  if (std::ranges::any_of(list.runs(), &v1::Run::has_baseline))
    columns.insert(columns.end(), {"area", "delay", "alarm_delay", "plain_area", "lockstep_area"});
  if (has_clocked) columns.insert(columns.end(), {"flip_flops", "cost", "tsc", "untested"});
  PrintList(form, values, table, columns);
}

}  // namespace tscgrid
