// Picks the reader by a file's extension and contents. Errors are kInvalidArgument, as
// "source:line: cause".
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// For any format but Verilog. It touches no file and runs no program.
absl::StatusOr<Specification> ParseSpecification(const std::string& source, std::string bytes,
                                                 const ReadOptions& options = {});

absl::StatusOr<Specification> ReadSpecification(const std::string& path,
                                                const ReadOptions& options = {});

// Reads a file that has gates and no don't-cares.
absl::StatusOr<Netlist> ReadNetlist(const std::string& path, ReadOptions options = {},
                                    std::vector<std::string>* notes = nullptr);

}  // namespace tscgrid
