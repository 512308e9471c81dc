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

std::string ProvedLevel(const Report& report) {
  return report.clocked && report.clocked->untested > 0
             ? ", proved fault-secure, but NOT totally self-checking"
             : ", proved totally self-checking";
}

std::string Contents(const Report& report) {
  return Counted(report.gates, report.cells ? "cell" : "gate") +
         (report.clocked ? " and " + Counted(report.clocked->flip_flops, "flip-flop") : "");
}

void AddClockedRows(const Report& report, const ClockedReport& clocked, Table& table) {
  const int cost = CostInGates(report.gates, clocked.flip_flops);
  table.push_back({"Result", Contents(report) + ProvedLevel(report)});
  table.push_back(
      {"Cost", absl::StrFormat("%d: %.2f times lockstep's %g, with %d for each flip-flop", cost,
                               cost / report.RivalCost(), report.RivalCost(), kGatesPerFlipFlop)});
}

void AddUntestedRows(const ClockedReport& clocked, Table& table) {
  constexpr size_t kMostListed = 20;
  const std::vector<std::string>& faults = clocked.untested_faults;
  for (size_t i = 0; i < std::min(faults.size(), kMostListed); ++i)
    table.push_back({i == 0 ? "Untested" : "", faults[i]});
  if (faults.size() > kMostListed)
    table.push_back({"", absl::StrCat("and ", faults.size() - kMostListed,
                                      " more, which the netlist's file and --json list")});
}

void AddGateRows(const Report& report, Table& table) {
  const int overhead = report.gates - report.plain_gates;
  const int duplication = DuplicationOverhead(report.plain_gates, report.compared_outputs);
  const std::string share = duplication > 0
                                ? absl::StrFormat(", %.0f%% of duplication's %d",
                                                  100.0 * overhead / duplication, duplication)
                                : "";
  table.push_back({"Result", Contents(report) + ProvedLevel(report)});
  table.push_back({"Overhead", absl::StrCat(Counted(overhead, "gate"), " over the plain circuit's ",
                                            report.plain_gates, share)});
}

void AddCellRows(const Report& report, const CellFigures& cells, const Baseline& baseline,
                 Table& table) {
  const auto against = [&](double area) {
    return area > 0 ? absl::StrFormat("%.2f times", cells.area / area) : "against";
  };
  table.push_back(
      {"Area", absl::StrCat(cells.area, ": ", against(baseline.lockstep_area), " lockstep's ",
                            baseline.lockstep_area, ", and ", against(baseline.plain_area),
                            " the plain circuit's ", baseline.plain_area)});
  if (cells.delay && cells.alarm_delay && baseline.plain_delay) {
    table.push_back(
        {"Delay",
         absl::StrCat(
             *cells.delay,
             report.clocked ? " ps to the outputs and flip-flops (" : " ps to the outputs (",
             baseline.lockstep_delay ? absl::StrCat("lockstep ", *baseline.lockstep_delay, ", ")
                                     : "",
             "plain ", *baseline.plain_delay, "), ", *cells.alarm_delay, " ps to the alarm")});
  }
  table.push_back({"Result", Contents(report) + ProvedLevel(report)});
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
    table.push_back(
        {&entry == report.front.data() ? "Front" : "",
         absl::StrFormat(
             "%11s %s %s",
             entry.cells ? absl::StrCat(entry.delay(), " ps") : absl::StrCat("depth ", entry.depth),
             bar(entry.cost(), '#'),
             entry.untested > 0 ? "(fault-secure) " + entry.file : entry.file)});
  }
  table.push_back(
      {"", absl::StrFormat("%11s %s", report.RivalName(), bar(report.RivalCost(), '='))});
}

}  // namespace

double Report::RivalCost() const {
  const int plain = CostInGates(plain_gates, clocked ? clocked->plain_flip_flops : 0);
  return baseline ? baseline->lockstep_area : plain + DuplicationOverhead(plain, compared_outputs);
}

void Report::AddTo(Json& json) const {
  json["tsc"] = !clocked || clocked->untested == 0;
  if (clocked) {
    json.update(
        {{"fault_secure", true},
         {"flip_flops", clocked->flip_flops},
         {"cost", cells ? Json(cells->area) : Json(CostInGates(gates, clocked->flip_flops))},
         {"lockstep_cost", baseline ? Json(RivalCost()) : Json(std::lround(RivalCost()))},
         {"plain_flip_flops", clocked->plain_flip_flops},
         {"untested", clocked->untested}});
    if (std::ssize(clocked->untested_faults) == clocked->untested)
      json["untested_faults"] = clocked->untested_faults;
  }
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
      cells || clocked ? Json() : Json(DuplicationOverhead(plain_gates, compared_outputs));
  json["depth"] = depth;
  json["faults"] = faults;
  json["free_words"] = free_words;
  json["caveats"] = caveats;
  if (!files.empty()) json.update({{"output", files[0]}, {"files", files}});
  for (const FrontEntry& entry : front) {
    Json& point = json["front"].emplace_back(Json{{"gates", entry.gates}, {"depth", entry.depth}});
    if (entry.cells) AddFigures(*entry.cells, point);
    if (clocked)
      point.update({{"flip_flops", entry.flip_flops},
                    {"tsc", entry.untested == 0},
                    {"untested", entry.untested}});
    if (!entry.file.empty()) point["file"] = entry.file;
  }
}

void Report::AddTo(Table& table) const {
  if (cells && baseline) {
    AddCellRows(*this, *cells, *baseline, table);
  } else if (clocked) {
    AddClockedRows(*this, *clocked, table);
  } else {
    AddGateRows(*this, table);
  }
  table.push_back({"Depth", absl::StrCat(depth)});
  table.push_back({"Faults", absl::StrCat(faults - (clocked ? clocked->untested : 0), " of ",
                                          faults, clocked ? " tested from reset" : " covered")});
  if (clocked) AddUntestedRows(*clocked, table);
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

std::string DescribeSize(int gates, const std::optional<CellFigures>& cells, int flip_flops,
                         int untested) {
  return (cells            ? absl::StrCat("area ", cells->area)
          : flip_flops > 0 ? absl::StrCat("cost ", CostInGates(gates, flip_flops))
                           : Counted(gates, "gate")) +
         (untested > 0     ? " (fault-secure)"
          : flip_flops > 0 ? " (TSC)"
                           : "");
}

ClockedReport ClockedReportOn(const Verdict& verdict, const Netlist& netlist,
                              const Specification& specification) {
  ClockedReport report{verdict.flip_flops, specification.function.flip_flop_count()};
  report.untested_faults = verdict.DescribeUntested(netlist);
  report.untested = static_cast<int>(report.untested_faults.size());
  return report;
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
