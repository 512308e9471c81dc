// Reads the files that a user names, in any format. Errors are kInvalidArgument, as
// "file:line: cause".
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// Several files, with those of the options' lists, are one design in Verilog.
absl::StatusOr<Specification> ReadDesign(const std::vector<std::string>& paths,
                                         ReadOptions options);

inline absl::StatusOr<Specification> ReadSpecification(const std::string& path,
                                                       const ReadOptions& options = {}) {
  return ReadDesign({path}, options);
}

// Reads a file that has gates and no don't-cares. `remarks` gets the reader's notes and warnings.
absl::StatusOr<Netlist> ReadNetlist(const std::string& path, ReadOptions options = {},
                                    std::vector<std::string>* remarks = nullptr);

// `dont_use` is as for ParseLiberty.
absl::StatusOr<std::shared_ptr<const Library>> ReadLibrary(
    const std::vector<std::string>& paths, const std::vector<std::string>& dont_use);

}  // namespace tscgrid
