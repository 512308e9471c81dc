// How runs are printed.
#pragma once

#include <string>
#include <vector>

#include "server/cli/list_form.h"
#include "tscgrid/v1/operator.pb.h"

namespace tscgrid {

// `files` are where its best circuit was written, if it was.
void PrintRun(const v1::Run& run, bool json, const std::vector<std::string>& files = {});

void PrintRuns(const v1::ListRunsResponse& list, ListForm form);

// Those that duplication would compare. An earlier coordinator does not say, and counts all.
int ComparedOutputs(const v1::Run& run);

}  // namespace tscgrid
