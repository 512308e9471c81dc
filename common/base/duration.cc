#include "common/base/duration.h"

#include <condition_variable>
#include <ctime>
#include <mutex>

#include "absl/strings/str_format.h"
#include "common/base/status.h"

namespace tscgrid {

absl::StatusOr<absl::Duration> ParseDuration(const std::string& text) {
  constexpr absl::Duration kLongest = absl::Hours(24 * 3650);
  // Abseil knows no days, so a leading count of days is read as hours and scaled.
  absl::Duration days;
  absl::Duration rest;
  std::string tail = text;
  bool valid = !text.empty();
  if (const size_t mark = text.find('d'); mark != std::string::npos) {
    valid = absl::ParseDuration(text.substr(0, mark) + "h", &days);
    tail = text.substr(mark + 1);
  }
  valid = valid && (tail.empty() || absl::ParseDuration(tail, &rest));
  const absl::Duration total = 24 * days + rest;
  if (!valid || text.find('-') != std::string::npos || total <= absl::ZeroDuration()) {
    return BadInput("'", text, "' is not a positive duration such as 90s, 10m or 2d");
  }
  if (total > kLongest) return BadInput("'", text, "' is over the limit of 3650d");
  return total;
}

std::string DescribeDuration(absl::Duration duration) {
  const int64_t s = absl::ToInt64Seconds(duration);
  if (s < 60) return absl::StrFormat("%.1fs", absl::ToDoubleSeconds(duration));
  if (s < 3600) return absl::StrFormat("%dm%02ds", s / 60, s % 60);
  if (s < 86400) return absl::StrFormat("%dh%02dm", s / 3600, s / 60 % 60);
  return absl::StrFormat("%dd%02dh", s / 86400, s / 3600 % 24);
}

// The standard steady clock stops while the machine sleeps, and a lease must not.
absl::Time SteadyNow() {
  timespec now{};
  clock_gettime(CLOCK_BOOTTIME, &now);
  return absl::TimeFromTimespec(now);
}

bool Rest(const std::stop_token& stop, absl::Duration time) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, absl::ToChronoMicroseconds(time),
                                         [] { return false; });
  return !stop.stop_requested();
}

}  // namespace tscgrid
