#include "worker/run_policy.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

constexpr int kMinutesInDay = 24 * 60;

std::optional<int> MinuteOf(absl::string_view text) {
  const std::vector<absl::string_view> fields = absl::StrSplit(text, ':');
  uint32_t hour = 0;
  uint32_t minute = 0;
  if (fields.empty() || fields.size() > 2 || !absl::SimpleAtoi(fields[0], &hour) || hour > 24 ||
      (fields.size() == 2 && !absl::SimpleAtoi(fields[1], &minute)) || minute > 59 ||
      60 * hour + minute > kMinutesInDay) {
    return std::nullopt;
  }
  return 60 * hour + minute;
}

}  // namespace

absl::StatusOr<Hours> Hours::Parse(const std::string& text) {
  Hours hours;
  hours.text_ = text;
  for (const absl::string_view span : absl::StrSplit(text, ',', absl::SkipWhitespace())) {
    const std::pair<absl::string_view, absl::string_view> ends =
        absl::StrSplit(span, absl::MaxSplits('-', 1));
    const std::optional<int> from = MinuteOf(ends.first);
    const std::optional<int> until = MinuteOf(ends.second);
    if (!from || !until || from == until)
      return BadInput("'", span, "' is not a span of the day, such as 22:00-07:30");
    hours.spans_.emplace_back(*from, *until);
  }
  return hours;
}

bool Hours::Include(int minute_of_day) const {
  return spans_.empty() || std::any_of(spans_.begin(), spans_.end(), [&](const auto& span) {
           const bool after = minute_of_day >= span.first;
           const bool before = minute_of_day < span.second;
           return span.first < span.second ? after && before : after || before;
         });
}

std::optional<std::string> RunPolicy::ReasonToPause(const HostState& host, absl::Time now) {
  const bool seems_busy = options_.busy_limit && host.others_percent > *options_.busy_limit;
  if (seems_busy != busy_ && !contradicted_since_) contradicted_since_ = now;
  if (seems_busy == busy_ || now - *contradicted_since_ >= options_.grace) {
    busy_ = seems_busy;
    contradicted_since_.reset();
  }
  if (host.told_to_pause) return "it was told to; `tscgrid-worker resume` ends that";
  if (host.on_battery && !options_.on_battery) return "the machine is on battery";
  if (!options_.hours.Include(host.minute_of_day)) return "its hours are " + options_.hours.text();
  if (busy_)
    return absl::StrCat("other programs are using over ", *options_.busy_limit, "% of the machine");
  return std::nullopt;
}

}  // namespace tscgrid
