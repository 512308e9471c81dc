// What a grid is told of a library, and how it reads circuits by that.
#pragma once

#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// As Liberty: the cells that the search would use, and those that `netlists` have. Fails if the
// library cannot build a checker.
absl::StatusOr<std::string> DigestOf(const std::shared_ptr<const Library>& library,
                                     std::span<const Netlist* const> netlists);

// A run's BLIF. The digest is empty if it has no library.
absl::StatusOr<Specification> ParseWithDigest(const std::string& source, std::string blif,
                                              std::string digest);

}  // namespace tscgrid
