// Areas and delays on the wire.
#pragma once

#include <optional>

#include "common/cells/figures.h"
#include "tscgrid/v1/operator.pb.h"

namespace tscgrid {

inline void SetFigures(const CellFigures& figures, v1::CellFigures& wire) {
  wire.set_area(figures.area);
  if (figures.delay) wire.set_delay(*figures.delay);
  if (figures.alarm_delay) wire.set_alarm_delay(*figures.alarm_delay);
  wire.set_fanout(figures.fanout);
}

inline CellFigures FiguresOf(const v1::CellFigures& wire) {
  CellFigures figures{.area = wire.area(), .fanout = wire.fanout()};
  if (wire.has_delay()) figures.delay = wire.delay();
  if (wire.has_alarm_delay()) figures.alarm_delay = wire.alarm_delay();
  return figures;
}

inline std::optional<CellFigures> FiguresOf(const v1::Record& record) {
  return record.has_cells() ? std::optional(FiguresOf(record.cells())) : std::nullopt;
}

// Whether TSC or only fault-secure.
inline bool HasBest(const v1::Run& run) { return run.has_best() || run.has_fault_secure_best(); }
inline const v1::Record& BestOf(const v1::Run& run) {
  return run.has_best() ? run.best() : run.fault_secure_best();
}

inline void SetBaseline(const Baseline& baseline, v1::Baseline& wire) {
  wire.set_plain_area(baseline.plain_area);
  wire.set_lockstep_area(baseline.lockstep_area);
  if (baseline.plain_delay) wire.set_plain_delay(*baseline.plain_delay);
  if (baseline.lockstep_delay) wire.set_lockstep_delay(*baseline.lockstep_delay);
}

inline std::optional<Baseline> BaselineOf(const v1::Run& run) {
  if (!run.has_baseline()) return std::nullopt;
  const v1::Baseline& wire = run.baseline();
  Baseline baseline{wire.plain_area(), wire.lockstep_area()};
  if (wire.has_plain_delay()) baseline.plain_delay = wire.plain_delay();
  if (wire.has_lockstep_delay()) baseline.lockstep_delay = wire.lockstep_delay();
  return baseline;
}

}  // namespace tscgrid
