#include "common/base/log.h"

#include <atomic>
#include <cstdio>

#include "absl/strings/str_replace.h"
#include "absl/time/clock.h"
#include "common/base/secrets.h"
#include "common/base/text.h"

namespace tscgrid {
namespace {

std::atomic<bool> log_as_json = false;

}  // namespace

void LogAsJson() { log_as_json = true; }

std::string FormatLogLine(LogLevel level, const Event& event, const std::string& message,
                          bool json) {
  const std::string time = absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::Now(), absl::UTCTimeZone());
  const std::string text = Printable(WithoutSecrets(message), 2000);
  const bool warning = level == LogLevel::kWarning;
  if (!json) return absl::StrCat(time, warning ? " warning: " : " ", text, "\n");
  std::string line = absl::StrCat(R"({"time":")", time, R"(","level":")",
                                  warning ? "warning" : "info", R"(","event":")", event.name, "\"");
  for (const auto& [name, value] : event.fields) absl::StrAppend(&line, ",\"", name, "\":", value);
  return absl::StrCat(line, R"(,"message":")",
                      absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}}), "\"}\n");
}

void LogLine(LogLevel level, const Event& event, const std::string& message) {
  std::fputs(FormatLogLine(level, event, message, log_as_json).c_str(), stderr);
}

}  // namespace tscgrid
