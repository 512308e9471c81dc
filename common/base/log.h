#pragma once

#include <string>

#include "absl/strings/str_cat.h"

namespace tscgrid {

// Writes one line to standard error, after the time in UTC. Thread-safe.
void LogLine(const std::string& line);

template <class... Parts>
void Log(const Parts&... parts) {
  LogLine(absl::StrCat(parts...));
}

}  // namespace tscgrid
