// Reads Liberty, the format in which foundries describe their cells. docs/cells.md says what is
// taken from it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/library.h"

namespace tscgrid {

struct LibertyFile {
  std::string source;  // For errors, which are "source:line: cause".
  std::string bytes;   // Text, or gzip of that.
};

// The cells of all files, with the name and the wire load of the first. `dont_use` has patterns
// with * and ?, each of which must match some cell.
absl::StatusOr<std::shared_ptr<const Library>> ParseLiberty(
    std::vector<LibertyFile> files, const std::vector<std::string>& dont_use = {});

}  // namespace tscgrid
