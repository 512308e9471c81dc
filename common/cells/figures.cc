#include "common/cells/figures.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "common/cells/static_timing.h"

namespace tscgrid {

CellFigures MeasureCells(const Netlist& netlist, int outputs, const Library& library) {
  CellFigures figures{.fanout = LargestFanout(netlist)};
  int64_t units = 0;
  for (const Node& node : netlist.nodes) {
    if (node.cell != nullptr && node.cell->kind != Cell::Kind::kRegister)
      units += AreaUnits(node.cell->area);
  }
  for (const FlipFlop& flip_flop : netlist.flip_flops)
    units += flip_flop.cell != nullptr ? AreaUnits(flip_flop.cell->area) : 0;
  figures.area = static_cast<double>(units) / kUnitsPerArea;
  if (const auto arrivals = ArrivalTimes(netlist, library.wire_load())) {
    figures.delay = figures.alarm_delay = 0;
    for (int j = 0; j < std::ssize(*arrivals); ++j) {
      std::optional<int>& latest =
          j < outputs || j >= netlist.output_count() ? figures.delay : figures.alarm_delay;
      latest =
          std::max(*latest, static_cast<int>(std::lround(std::fmin((*arrivals)[j], INT32_MAX))));
    }
  }
  return figures;
}

std::vector<std::string> BrokenLimits(const CellFigures& figures, const Rules& rules) {
  std::vector<std::string> broken;
  const auto judge = [&](const char* what, std::optional<int> delay, std::optional<double> limit) {
    if (!limit || (delay && *delay <= *limit)) return;
    broken.push_back(
        delay ? absl::StrCat(what, " take ", *delay, " ps, and the limit is ", *limit, " ps")
              : absl::StrCat(what, " cannot be timed, as some gate has no delay tables"));
  };
  judge("the outputs", figures.delay, rules.max_delay);
  judge("the rails", figures.alarm_delay, rules.AlarmLimit());
  if (rules.max_fanout && figures.fanout > *rules.max_fanout)
    broken.push_back(absl::StrCat("a net has a fan-out of ", figures.fanout, ", and the limit is ",
                                  *rules.max_fanout));
  return broken;
}

bool IsNearerToLimits(const CellFigures& figures, const std::optional<CellFigures>& other,
                      const Rules& rules) {
  const auto overshoot = [&](const CellFigures& own) {
    return std::max({own.delay.value_or(0) / rules.max_delay.value_or(HUGE_VAL),
                     own.alarm_delay.value_or(0) / rules.AlarmLimit().value_or(HUGE_VAL),
                     static_cast<double>(own.fanout) / rules.max_fanout.value_or(INT32_MAX)});
  };
  return !other || overshoot(figures) < overshoot(*other);
}

}  // namespace tscgrid
