// What a mapped netlist measures.
#pragma once

#include <optional>

#include "common/circuit/specification.h"

namespace tscgrid {

struct CellFigures {
  double area = 0;
  // In whole picoseconds. Nothing if some gate has no tables.
  std::optional<int> delay;
  std::optional<int> alarm_delay;
  int fanout = 0;  // The largest.
};

// The netlist's first `outputs` outputs are the function's, and the rest raise the alarm.
CellFigures MeasureCells(const Netlist& netlist, int outputs, const Library& library);

// Each limit on delay or fan-out that they are not known to keep, as a sentence.
std::vector<std::string> BrokenLimits(const CellFigures& figures, const Rules& rules);

}  // namespace tscgrid
