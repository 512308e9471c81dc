// The report on a proved circuit, which `synth` and the run commands share.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/cells/figures.h"
#include "common/circuit/fault.h"
#include "server/cli/output.h"

namespace tscgrid {

struct Report {
  int gates = 0;
  int depth = 0;
  int faults = 0;
  int plain_gates = 0;
  int compared_outputs = 0;
  int64_t free_words = 0;  // Applied words that specify no output.
  std::vector<std::string> caveats;
  std::vector<std::string> files;  // Where it was written.

  void AddTo(Json& json) const;
  void AddTo(Table& table) const;
};

void AddFigures(const CellFigures& figures, Json& json);

// Such as "area 127, delay 483 ps, alarm 589 ps".
std::string DescribeFigures(const CellFigures& figures);

Json FaultAsJson(const Fault& fault, const Netlist& netlist);

}  // namespace tscgrid
