#include "common/base/log.h"

#include <cstdio>

#include "absl/time/clock.h"
#include "common/base/text.h"

namespace tscgrid {

void LogLine(const std::string& line) {
  const std::string time = absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::Now(), absl::UTCTimeZone());
  std::fputs(absl::StrCat(time, " ", Printable(line, 2000), "\n").c_str(), stderr);
}

}  // namespace tscgrid
