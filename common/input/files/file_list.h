// The command files of simulators: names of source files, and the options that go with them.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "common/formats/source.h"
#include "common/input/verilog/project.h"

namespace tscgrid {

struct FileList {
  verilog::ProjectFiles project;  // Without the files' text.
  VerilogOptions options;
  std::string top;
  std::vector<std::string> lists;  // Those that were read.
  std::vector<std::string> notes;
};

// Adds to `list`. A relative path is taken from the current folder, or else from the list's.
absl::Status ReadFileList(const std::string& path, FileList& list);

}  // namespace tscgrid
