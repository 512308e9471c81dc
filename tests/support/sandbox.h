// Scratch folders, real programs and real databases for tests.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "common/base/process.h"

namespace tscgrid {

// A temporary folder that is removed with the object.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  std::string Path(const std::string& name) const { return folder_ / name; }
  // Returns the path.
  std::string Write(const std::string& name, const std::string& contents) const;
  // Empty if there is no such file.
  std::string Read(const std::string& name) const;

  struct Outcome {
    int code;
    std::string out;
    std::string err;
  };

  // The first argument is "tscgrid", "tscgrid-worker" or a path. TSCGRID_DIR is the folder "grid"
  // in here. Output goes to the files `name`.out and `name`.err.
  Process Start(const std::string& name, ProcessOptions options) const;
  Outcome Run(std::vector<std::string> arguments, std::vector<std::string> environment = {});

 private:
  std::filesystem::path folder_;
  int commands_ = 0;
};

std::filesystem::path ProgramPath(const std::string& name);

// Waits for something that another process will bring about. The limit only ends a test that hangs.
void Await(const std::string& what, const std::function<bool()>& condition);

// Rows of text, with "null" for NULL.
using SqlRows = std::vector<std::vector<std::string>>;
SqlRows Query(const std::string& url, const std::string& sql);
// The first value, or "" if there are no rows.
std::string QueryValue(const std::string& url, const std::string& sql);

}  // namespace tscgrid
