// The log of a long-running program, on standard error. Thread-safe.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"

namespace tscgrid {

// What a log line says to a program: a name that never changes, and the numbers involved.
struct Event {
  const char* name;
  std::vector<std::pair<const char*, int64_t>> fields;
};

enum class LogLevel { kInfo, kWarning };

// From now on each line is a JSON object, in place of the time and a sentence.
void LogAsJson();

// One line, with its newline. Control characters are escaped, and tokens are hidden.
std::string FormatLogLine(LogLevel level, const Event& event, const std::string& message,
                          bool json);

void LogLine(LogLevel level, const Event& event, const std::string& message);

template <class... Parts>
void Log(const Event& event, const Parts&... parts) {
  LogLine(LogLevel::kInfo, event, absl::StrCat(parts...));
}

template <class... Parts>
void Warn(const Event& event, const Parts&... parts) {
  LogLine(LogLevel::kWarning, event, absl::StrCat(parts...));
}

}  // namespace tscgrid
