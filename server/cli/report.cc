#include "server/cli/report.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "common/base/text.h"
#include "common/cost/gate_count.h"
#include "common/formats/renderings.h"

namespace tscgrid {

namespace {

Json OrNull(std::optional<int> value) { return value ? Json(*value) : Json(); }

void AddGateRows(const Report& report, Table& table) {
  const int overhead = report.gates - report.plain_gates;
  const int duplication = DuplicationOverhead(report.plain_gates, report.compared_outputs);
  const std::string share = duplication > 0
                                ? absl::StrFormat(", %.0f%% of duplication's %d",
                                                  100.0 * overhead / duplication, duplication)
                                : "";
  table.push_back({"Result", Counted(report.gates, "gate") + ", proved totally self-checking"});
  table.push_back({"Overhead", absl::StrCat(Counted(overhead, "gate"), " over the plain circuit's ",
                                            report.plain_gates, share)});
}

void AddCellRows(int count, const CellFigures& cells, const Baseline& baseline, Table& table) {
  const auto against = [&](double area) {
    return area > 0 ? absl::StrFormat("%.2f times", cells.area / area) : "against";
  };
  table.push_back(
      {"Area", absl::StrCat(cells.area, ": ", against(baseline.lockstep_area), " lockstep's ",
                            baseline.lockstep_area, ", and ", against(baseline.plain_area),
                            " the plain circuit's ", baseline.plain_area)});
  if (cells.delay && cells.alarm_delay && baseline.plain_delay && baseline.lockstep_delay) {
    table.push_back(
        {"Delay", absl::StrCat(*cells.delay, " ps to the outputs (lockstep ",
                               *baseline.lockstep_delay, ", plain ", *baseline.plain_delay, "), ",
                               *cells.alarm_delay, " ps to the alarm")});
  }
  table.push_back({"Result", Counted(count, "cell") + ", proved totally self-checking"});
}

// Each has a bar for its cost.
void AddFrontRows(const Report& report, Table& table) {
  constexpr double kLongestBar = 30;
  const double most = std::max({report.front.front().cost(), report.RivalCost(), 1e-6});
  const auto bar = [&](double cost, char mark) {
    return absl::StrFormat("%-*s %-9g", static_cast<int>(kLongestBar),
                           std::string(std::lround(kLongestBar * cost / most), mark), cost);
  };
  for (const FrontEntry& entry : report.front) {
    table.push_back({&entry == report.front.data() ? "Front" : "",
                     absl::StrFormat("%11s %s %s",
                                     entry.cells ? absl::StrCat(entry.delay(), " ps")
                                                 : absl::StrCat("depth ", entry.depth),
                                     bar(entry.cost(), '#'), entry.file)});
  }
  table.push_back(
      {"", absl::StrFormat("%11s %s", report.RivalName(), bar(report.RivalCost(), '='))});
}

}  // namespace

double Report::RivalCost() const {
  return baseline ? baseline->lockstep_area
                  : plain_gates + DuplicationOverhead(plain_gates, compared_outputs);
}

void Report::AddTo(Json& json) const {
  json["tsc"] = true;
  if (cells) AddFigures(*cells, json);
  if (baseline) {
    json.update({{"plain_area", baseline->plain_area},
                 {"plain_delay", OrNull(baseline->plain_delay)},
                 {"lockstep_area", baseline->lockstep_area},
                 {"lockstep_delay", OrNull(baseline->lockstep_delay)}});
  }
  json["gates"] = gates;
  json["plain_gates"] = plain_gates;
  json["overhead"] = gates - plain_gates;
  json["duplication_overhead"] =
      cells ? Json() : Json(DuplicationOverhead(plain_gates, compared_outputs));
  json["depth"] = depth;
  json["faults"] = faults;
  json["free_words"] = free_words;
  json["caveats"] = caveats;
  if (!files.empty()) json.update({{"output", files[0]}, {"files", files}});
  for (const FrontEntry& entry : front) {
    Json& point = json["front"].emplace_back(Json{{"gates", entry.gates}, {"depth", entry.depth}});
    if (entry.cells) AddFigures(*entry.cells, point);
    if (!entry.file.empty()) point["file"] = entry.file;
  }
}

void Report::AddTo(Table& table) const {
  if (cells && baseline) {
    AddCellRows(gates, *cells, *baseline, table);
  } else {
    AddGateRows(*this, table);
  }
  table.push_back({"Depth", absl::StrCat(depth)});
  table.push_back({"Faults", absl::StrCat(faults, " of ", faults, " covered")});
  if (free_words > 0) table.push_back({"Note", FreeWordsNote(free_words)});
  for (const std::string& caveat : caveats) table.push_back({"Note", caveat});
  for (const std::string& file : files) table.push_back({"File", file});
  if (!front.empty()) AddFrontRows(*this, table);
}

void AddFigures(const CellFigures& figures, Json& json) {
  json.update({{"area", figures.area},
               {"delay", OrNull(figures.delay)},
               {"alarm_delay", OrNull(figures.alarm_delay)},
               {"fanout", figures.fanout}});
}

std::string DescribeFigures(const CellFigures& figures) {
  return absl::StrCat(
      "area ", figures.area,
      figures.delay && figures.alarm_delay
          ? absl::StrCat(", delay ", *figures.delay, " ps, alarm ", *figures.alarm_delay, " ps")
          : "");
}

std::string DescribeSize(int gates, const std::optional<CellFigures>& cells) {
  return cells ? absl::StrCat("area ", cells->area) : Counted(gates, "gate");
}

std::string DescribeNearest(const CellFigures& nearest) {
  return absl::StrCat(". The nearest to the limits had ", DescribeFigures(nearest),
                      " and a fan-out of ", nearest.fanout);
}

Json FaultAsJson(const Fault& fault, const Netlist& netlist) {
  return {{"gate", netlist.NameOf(fault.gate)},
          {"input", fault.pin ? Json(*fault.pin + 1) : Json()},
          {"stuck_at", fault.stuck_at ? 1 : 0},
          {"description", Describe(fault, netlist)}};
}

}  // namespace tscgrid
