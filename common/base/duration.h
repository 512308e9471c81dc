#pragma once

#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace tscgrid {

// Reads a positive duration such as "500ms", "90s", "1.5h", "1h30m" or "2d".
absl::StatusOr<absl::Duration> ParseDuration(const std::string& text);

// A rounded form for people, such as "4.2s", "3m05s" or "2d03h".
std::string DescribeDuration(absl::Duration duration);

// The time on a clock that never steps. Only differences between its readings have a meaning.
absl::Time SteadyNow();

// Sleeps, unless `stop` is requested. Says whether it has not been.
bool Rest(const std::stop_token& stop, absl::Duration time);

}  // namespace tscgrid
