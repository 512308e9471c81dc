// How runs are printed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/cli/list_form.h"
#include "server/cli/report.h"
#include "tscgrid/v1/operator.pb.h"

namespace tscgrid {

// On its best circuit.
Report ReportOn(const v1::Run& run);

// `written` takes the place of that, once there are files to tell of.
void PrintRun(const v1::Run& run, bool json, const std::optional<Report>& written = std::nullopt);

void PrintRuns(const v1::ListRunsResponse& list, ListForm form,
               const std::vector<Report>& written = {});

// Of its best circuit. Empty if there is none.
std::string DescribeBest(const v1::Run& run);

}  // namespace tscgrid
