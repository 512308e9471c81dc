// How runs are printed.
#pragma once

#include <string>

#include "tscgrid/v1/operator.pb.h"

namespace tscgrid {

// `file` is where its best circuit was written, if it was.
void PrintRun(const v1::Run& run, bool json, const std::string& file = "");

void PrintRuns(const v1::ListRunsResponse& list, bool json);

}  // namespace tscgrid
