// What the dashboard asks for. A private or hidden run does not exist here.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/coordinator/backend.h"
#include "server/web/downloads.h"

namespace tscgrid {

// JSON. `public_join` is shown only while it is a valid volunteer's.
absl::StatusOr<std::string> OverviewJson(const Backend& backend, const std::string& public_join,
                                         Downloads& downloads);
absl::StatusOr<std::string> RunJson(const Backend& backend, db::RunId id);

// The run's best circuit: for the viewer as ".json", or as one of kNetlistExtensions.
absl::StatusOr<std::string> CircuitFile(const Backend& backend, db::RunId id,
                                        const std::string& extension);

}  // namespace tscgrid
