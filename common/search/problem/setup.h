// Makes a specification and its settings ready to search and to prove.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// Fails with kFailedPrecondition, naming the gate and the fault, if a locked netlist cannot be
// made TSC. All sides of a grid must share one seed circuit, so all but the first pass in its
// encoded_seed(), which is checked. The first may pass in any plain circuit, as from EncodePlain.
absl::StatusOr<std::shared_ptr<const Problem>> SetUpProblem(
    Specification specification, const Settings& settings,
    const std::optional<std::string>& encoded_seed = std::nullopt,
    const std::stop_token& stop = {});

// The same, from the forms that the wire and the database hold.
absl::StatusOr<std::shared_ptr<const Problem>> ProblemFromText(
    const std::string& specification, const SettingValues& values,
    const std::optional<std::string>& encoded_seed = std::nullopt,
    const std::string& library_digest = "");

}  // namespace tscgrid
