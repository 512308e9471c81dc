// What a mapped netlist measures.
#pragma once

#include <optional>

#include "common/circuit/specification.h"

namespace tscgrid {

struct CellFigures {
  double area = 0;
  // In whole picoseconds. Nothing if some gate has no tables. The first is to the outputs and, with
  // their setup times, to the flip-flops.
  std::optional<int> delay;
  std::optional<int> alarm_delay;
  int fanout = 0;  // The largest.
};

// What a result is held against: the plain circuit, and lockstep. That is two copies of the plain
// circuit, an XOR for each output and a tree of ORs, and is not self-checking.
struct Baseline {
  double plain_area = 0;
  double lockstep_area = 0;
  // To the outputs.
  std::optional<int> plain_delay;
  std::optional<int> lockstep_delay;
};

// The netlist's first `outputs` outputs are the function's, and the rest raise the alarm.
CellFigures MeasureCells(const Netlist& netlist, int outputs, const Library& library);

// Each limit on delay or fan-out that they are not known to keep, as a sentence.
std::vector<std::string> BrokenLimits(const CellFigures& figures, const Rules& rules);

// Whether they are nearer to the limits than `other`, by the figure that is furthest over its own.
bool IsNearerToLimits(const CellFigures& figures, const std::optional<CellFigures>& other,
                      const Rules& rules);

}  // namespace tscgrid
