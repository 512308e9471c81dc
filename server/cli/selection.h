// Which runs or tokens a command is about: some IDs, a filter, or both.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "tscgrid/v1/operator.pb.h"

namespace tscgrid {

struct Selection {
  std::vector<std::string> ids;  // Each is like 7, 1,2 or 5-9.
  std::vector<std::string> states;
  std::string pattern;  // For a run's name or a token's label, as in a shell.
  std::string older_than;
  std::string stalled_for;
  bool hidden = false;  // Only hidden runs. Without this or `all`, a filter passes them over.
  bool all = false;

  bool HasFilter() const;
  // If that is all that was given. A command's result is then one object, and not a list.
  std::optional<int64_t> OnlyId() const;

  // In the order of the list. An ID that is not there is an error, but a range may have gaps.
  absl::StatusOr<v1::ListRunsResponse> Of(const v1::ListRunsResponse& list) const;
  absl::StatusOr<std::vector<int64_t>> Of(const v1::ListTokensResponse& list) const;
};

}  // namespace tscgrid
