// The report on a proved circuit, which `synth` and the run commands share.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/cells/figures.h"
#include "common/circuit/fault.h"
#include "common/cost/gate_count.h"
#include "common/proof/verdict.h"
#include "server/cli/output.h"

namespace tscgrid {

// One circuit of a front.
struct FrontEntry {
  int gates = 0;
  int depth = 0;
  std::optional<CellFigures> cells;
  std::string file;  // If it was written.
  int flip_flops = 0;
  int untested = 0;

  double cost() const { return cells ? cells->area : CostInGates(gates, flip_flops); }
  int delay() const { return cells ? cells->delay.value_or(0) : depth; }
};

// What a clocked circuit has besides.
struct ClockedReport {
  int flip_flops = 0;
  int plain_flip_flops = 0;
  int untested = 0;
  std::vector<std::string> untested_faults;  // Unless only their number is known.
};

struct Report {
  int gates = 0;
  int depth = 0;
  int faults = 0;
  int plain_gates = 0;
  int compared_outputs = 0;
  int64_t free_words = 0;  // Applied words that specify no output.
  std::vector<std::string> caveats;
  std::vector<std::string> files;  // Where it was written.
  // With a library. The gates are then cells.
  std::optional<CellFigures> cells;
  std::optional<Baseline> baseline;
  std::vector<FrontEntry> front;
  std::optional<ClockedReport> clocked;

  // What a front is shown beside: lockstep, or without a library duplication.
  double RivalCost() const;
  const char* RivalName() const { return baseline || clocked ? "lockstep" : "duplication"; }

  void AddTo(Json& json) const;
  void AddTo(Table& table) const;
};

void AddFigures(const CellFigures& figures, Json& json);

// Such as "area 127, delay 483 ps, alarm 589 ps".
std::string DescribeFigures(const CellFigures& figures);

// Such as "area 127", "12 gates" or "cost 20 (fault-secure)".
std::string DescribeSize(int gates, const std::optional<CellFigures>& cells, int flip_flops = 0,
                         int untested = 0);

ClockedReport ClockedReportOn(const Verdict& verdict, const Netlist& netlist,
                              const Specification& specification);

// A sentence on a circuit that is over the limits, to follow another.
std::string DescribeNearest(const CellFigures& nearest);

Json FaultAsJson(const Fault& fault, const Netlist& netlist);

}  // namespace tscgrid
