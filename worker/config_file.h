// A worker's config file: lines of "flag = value". docs/volunteer.md has the rules.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "worker/settings.h"

namespace tscgrid {

struct ConfigFile {
  // Each value is checked here, so that an error can name its line.
  static absl::StatusOr<ConfigFile> Parse(const std::string& source, std::string bytes);

  WorkerSettingValues values;
  std::vector<std::string> warnings;  // About what could be meant in two ways.
};

}  // namespace tscgrid
