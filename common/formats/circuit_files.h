// Picks the reader by a file's contents, and the writer by its extension.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// Errors are kInvalidArgument, as "source:line: cause".
absl::StatusOr<Specification> ParseSpecification(const std::string& source, std::string bytes);
absl::StatusOr<Specification> ReadSpecification(const std::string& path);

// Reads a file that has gates and no don't-cares.
absl::StatusOr<Netlist> ReadNetlist(const std::string& path);

// Says, before any work is done, whether WriteNetlist knows the format and could write there.
absl::Status CheckNetlistDestination(const std::string& path);

// Replaces the file atomically.
absl::Status WriteNetlist(const Netlist& netlist, const std::string& path);

}  // namespace tscgrid
