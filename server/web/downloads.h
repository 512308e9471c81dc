#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "common/base/mutex.h"

namespace tscgrid {

// The packages and archives that the operator has put in a folder, for volunteers. Nothing else
// that is there is offered, so a wrong folder gives no secret away. Thread-safe.
class Downloads {
 public:
  struct File {
    std::string name;
    uintmax_t bytes = 0;
    std::string sha256;
    std::filesystem::file_time_type changed;
  };

  explicit Downloads(std::filesystem::path folder) : folder_(std::move(folder)) {}

  // As they are now, by name. A file is read again only when it has changed.
  std::vector<File> List();

  // Empty unless such a name would be offered.
  std::filesystem::path PathOf(const std::string& name) const;

 private:
  const std::filesystem::path folder_;
  Mutex mutex_;
  std::map<std::string, File> known_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace tscgrid
