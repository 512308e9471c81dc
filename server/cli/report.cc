#include "server/cli/report.h"

#include "absl/strings/str_format.h"
#include "common/base/text.h"
#include "common/cost/gate_count.h"
#include "common/formats/renderings.h"

namespace tscgrid {

void Report::AddTo(Json& json) const {
  const int duplication = DuplicationOverhead(plain_gates, compared_outputs);
  json["tsc"] = true;
  json["gates"] = gates;
  json["plain_gates"] = plain_gates;
  json["overhead"] = gates - plain_gates;
  json["duplication_overhead"] = duplication;
  json["depth"] = depth;
  json["faults"] = faults;
  json["free_words"] = free_words;
  json["caveats"] = caveats;
  if (!files.empty()) json.update({{"output", files[0]}, {"files", files}});
}

void Report::AddTo(Table& table) const {
  const int overhead = gates - plain_gates;
  const int duplication = DuplicationOverhead(plain_gates, compared_outputs);
  const std::string share = duplication > 0
                                ? absl::StrFormat(", %.0f%% of duplication's %d",
                                                  100.0 * overhead / duplication, duplication)
                                : "";
  table.push_back({"Result", Counted(gates, "gate") + ", proved totally self-checking"});
  table.push_back({"Overhead", absl::StrCat(Counted(overhead, "gate"), " over the plain circuit's ",
                                            plain_gates, share)});
  table.push_back({"Depth", absl::StrCat(depth)});
  table.push_back({"Faults", absl::StrCat(faults, " of ", faults, " covered")});
  if (free_words > 0) table.push_back({"Note", FreeWordsNote(free_words)});
  for (const std::string& caveat : caveats) table.push_back({"Note", caveat});
  for (const std::string& file : files) table.push_back({"File", file});
}

void AddFigures(const CellFigures& figures, Json& json) {
  json.update({{"area", figures.area},
               {"delay", figures.delay ? Json(*figures.delay) : Json()},
               {"alarm_delay", figures.alarm_delay ? Json(*figures.alarm_delay) : Json()},
               {"fanout", figures.fanout}});
}

std::string DescribeFigures(const CellFigures& figures) {
  return absl::StrCat(
      "area ", figures.area,
      figures.delay && figures.alarm_delay
          ? absl::StrCat(", delay ", *figures.delay, " ps, alarm ", *figures.alarm_delay, " ps")
          : "");
}

Json FaultAsJson(const Fault& fault, const Netlist& netlist) {
  return {{"gate", netlist.NameOf(fault.gate)},
          {"input", fault.pin ? Json(*fault.pin + 1) : Json()},
          {"stuck_at", fault.stuck_at ? 1 : 0},
          {"description", Describe(fault, netlist)}};
}

}  // namespace tscgrid
