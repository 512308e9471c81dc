// The folder that --front fills: a circuit for each trade-off, and a plot of them all.
#pragma once

#include <string>

#include "server/cli/deliverables.h"
#include "server/cli/report.h"

namespace tscgrid {

// Says now whether it could be filled.
absl::Status PrepareFrontFolder(const std::string& folder);

// In each format that `like` has a netlist in, or else as BLIF. Its name tells its delay.
absl::StatusOr<FrontEntry> WriteTradeOff(const std::string& folder, const Deliverables& like,
                                         const Prover& prover, const Netlist& netlist,
                                         const Verdict& verdict);

// Adds its name to the report's files.
absl::Status WriteFrontPlot(const std::string& folder, Report& report);

}  // namespace tscgrid
