// When a worker should get out of its machine's way.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace tscgrid {

// Spans of the local day, such as "22:00-07:30,12-13".
class Hours {
 public:
  static absl::StatusOr<Hours> Parse(const std::string& text);

  // With no spans, always.
  bool Include(int minute_of_day) const;
  const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::vector<std::pair<int, int>> spans_;  // In minutes. One may run past midnight.
};

struct RunPolicyOptions {
  bool on_battery = false;        // Work there too.
  std::optional<int> busy_limit;  // The percentage of the machine that others may use meanwhile.
  absl::Duration grace = absl::Seconds(15);
  Hours hours;
};

// What the machine is doing.
struct HostState {
  bool told_to_pause = false;
  bool on_battery = false;
  double others_percent = 0;  // Of all processors, since the last look.
  int minute_of_day = 0;
};

// It has no clock or sensors of its own.
class RunPolicy {
 public:
  explicit RunPolicy(RunPolicyOptions options) : options_(std::move(options)) {}

  // Why the worker should be paused, in words that follow "because". The machine counts as busy, or
  // as quiet again, only once it has been so for the whole grace period.
  std::optional<std::string> ReasonToPause(const HostState& host, absl::Time now);

 private:
  RunPolicyOptions options_;
  bool busy_ = false;
  std::optional<absl::Time> contradicted_since_;
};

}  // namespace tscgrid
