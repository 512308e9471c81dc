#include "worker/settings.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "common/base/duration.h"
#include "common/base/machine.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "proto/limits.h"

namespace tscgrid {
namespace {

using Text = const std::string&;

bool IsAnyOf(Text text, std::initializer_list<const char*> words) {
  return absl::c_linear_search(words, absl::AsciiStrToLower(text));
}

// A decimal number, and in lower case what follows it.
struct Quantity {
  double number = -1;
  std::string unit;

  bool IsWhole(double least, double most) const {
    return number >= least && number <= most && number == std::floor(number);
  }
  bool IsPercentage() const { return unit == "%" && number > 0 && number <= 100; }
  int64_t PartOf(int64_t whole) const {
    return std::max<int64_t>(static_cast<int64_t>(static_cast<double>(whole) * number / 100), 1);
  }
};

Quantity QuantityIn(Text text) {
  const size_t end = std::min(text.find_first_not_of(" +0123456789."), text.size());
  Quantity quantity{.unit = absl::AsciiStrToLower(text.substr(end))};
  if (!absl::SimpleAtod(text.substr(0, end), &quantity.number)) quantity.number = -1;
  return quantity;
}

template <class Field>
absl::Status ParsePercentage(Text text, Field& field) {
  const Quantity given = QuantityIn(text);
  if (!given.IsWhole(1, 100) || !IsAnyOf(given.unit, {"", "%"}))
    return BadInput("'", text, "' is not a whole percentage from 1 to 100");
  field = static_cast<int>(given.number);
  return absl::OkStatus();
}

absl::Status ParseThreads(Text text, WorkerSettings& settings) {
  const Quantity given = QuantityIn(IsAnyOf(text, {"all", "auto"}) ? "100%" : text);
  if (!given.IsPercentage() && !(given.unit.empty() && given.IsWhole(1, kMaxThreads))) {
    return BadInput("'", text, "' is not a whole number from 1 to ", kMaxThreads,
                    ", a percentage of the processors, or all");
  }
  settings.threads = given.IsPercentage() ? static_cast<int>(given.PartOf(AvailableProcessors()))
                                          : static_cast<int>(given.number);
  return absl::OkStatus();
}

absl::Status ParseMemory(Text text, WorkerSettings& settings) {
  const Quantity given = QuantityIn(text);
  const double scale = IsAnyOf(given.unit, {"", "m", "mb", "mib"}) ? 1
                       : IsAnyOf(given.unit, {"g", "gb", "gib"})   ? 1 << 10
                       : IsAnyOf(given.unit, {"t", "tb", "tib"})   ? 1 << 20
                                                                   : 0;
  const double megabytes = given.number * scale;
  if (!given.IsPercentage() && (megabytes < 1 || megabytes > 1 << 30)) {
    return BadInput("'", text, "' is not an amount of memory from 1M up, such as 500M, 2G or 25%");
  }
  settings.megabytes = given.IsPercentage() ? given.PartOf(AvailableMemory() >> 20)
                                            : static_cast<int64_t>(megabytes);
  return absl::OkStatus();
}

absl::Status ParseYesOrNo(Text text, bool& field) {
  field = IsAnyOf(text, {"true", "t", "yes", "y", "on", "enable", "always", "1"});
  if (field || IsAnyOf(text, {"false", "f", "no", "n", "off", "disable", "never", "0"}))
    return absl::OkStatus();
  return BadInput("'", text, "' is neither true nor false");
}

absl::Status ParseChoice(Text text, const char* yes, const char* no, bool& field) {
  field = IsAnyOf(text, {yes});
  if (field || IsAnyOf(text, {no})) return absl::OkStatus();
  return BadInput("'", text, "' is neither ", yes, " nor ", no);
}

absl::Status ParseTime(Text text, absl::Duration& field) {
  ASSIGN_OR_RETURN(field, ParseDuration(absl::StrReplaceAll(text, {{" ", ""}})));
  return absl::OkStatus();
}

absl::Status Take(Text text, std::string& field) {
  field = text;
  return absl::OkStatus();
}

constexpr size_t kLeastVolunteerKeyBytes = 16;

constexpr std::array<WorkerSettingInfo, 17> kWorkerTable = {{
    {"join", "STRING", "The string from `tscgrid token create` (or set TSCGRID_JOIN)",
     [](Text text, WorkerSettings& settings) { return Take(text, settings.join); }},
    {"join-file", "FILE", "A file that holds it",
     [](Text text, WorkerSettings& settings) { return Take(text, settings.join_file); }, true},
    {"name", "NAME", "The name that its work is shown under, in public",
     [](Text text, WorkerSettings& settings) { return CheckLabel("it", settings.name = text); },
     true},
    {"volunteer-key", "SECRET",
     "The same on all your workers, adds their credit up (or set TSCGRID_VOLUNTEER_KEY)",
     [](Text text, WorkerSettings& settings) {
       if (text.size() >= kLeastVolunteerKeyBytes && text.size() <= kMaxLabelBytes &&
           IsPrintable(text))
         return Take(text, settings.volunteer_key);
       return BadInput("it needs from ", kLeastVolunteerKeyBytes, " to ", kMaxLabelBytes,
                       " printable characters, which nobody can guess");
     },
     true},
    {"threads", "N", "Islands to run, or a percentage (default: one per available processor)",
     ParseThreads},
    {"cpu-share", "PERCENT", "The share of the time that each thread works",
     [](Text text, WorkerSettings& settings) { return ParsePercentage(text, settings.cpu_share); }},
    {"priority", "LEVEL", "idle (the default) or normal",
     [](Text text, WorkerSettings& settings) {
       return ParseChoice(text, "idle", "normal", settings.idle_priority);
     }},
    {"max-memory", "SIZE", "Decline runs that may need more, such as 500M or 2G (default: 50%)",
     ParseMemory},
    {"on-battery", nullptr, "Work on battery too",
     [](Text text, WorkerSettings& settings) {
       return ParseYesOrNo(text, settings.policy.on_battery);
     }},
    {"busy-limit", "PERCENT", "Pause while other programs use more of the machine (default: none)",
     [](Text text, WorkerSettings& settings) {
       return IsAnyOf(text, {"none", "off", "never"})
                  ? absl::OkStatus()
                  : ParsePercentage(text, settings.policy.busy_limit);
     }},
    {"busy-grace", "D", "How long it must be busy, or quiet again (default: 15s)",
     [](Text text, WorkerSettings& settings) { return ParseTime(text, settings.policy.grace); }},
    {"hours", "SPANS", "Work only then, such as 22:00-07:30,12-13 (default: always)",
     [](Text text, WorkerSettings& settings) -> absl::Status {
       ASSIGN_OR_RETURN(settings.policy.hours,
                        Hours::Parse(IsAnyOf(text, {"always", "all"}) ? "" : text));
       return absl::OkStatus();
     }},
    {"release-after", "D", "The pause after which it gives its cells back (default: 20s)",
     [](Text text, WorkerSettings& settings) { return ParseTime(text, settings.release_after); }},
    {"proxy", "URL", "An HTTP proxy, or none (default: as in https_proxy or http_proxy)",
     [](Text text, WorkerSettings& settings) {
       if (text.starts_with("http://") || text == "none") return Take(text, settings.proxy);
       return BadInput("it is neither none nor a URL such as http://proxy.example.org:3128");
     },
     true},
    {"state-dir", "DIR", "Where the worker keeps its identity and finds",
     [](Text text, WorkerSettings& settings) { return Take(text, settings.folder); }, true},
    {"verbose", nullptr, "Also log every migrant",
     [](Text text, WorkerSettings& settings) { return ParseYesOrNo(text, settings.verbose); }},
    {"log-format", "FORMAT", "text (the default) or json",
     [](Text text, WorkerSettings& settings) {
       return ParseChoice(text, "json", "text", settings.logs_json);
     }},
}};

}  // namespace

std::span<const WorkerSettingInfo> WorkerSettingTable() { return kWorkerTable; }

absl::StatusOr<WorkerSettings> ParseWorkerSettings(const WorkerSettingValues& values) {
  WorkerSettings settings{.threads = AvailableProcessors(),
                          .megabytes = std::max<int64_t>(AvailableMemory() / 2 >> 20, 1)};
  for (const WorkerSettingInfo& info : kWorkerTable) {
    if (const auto given = values.find(info.name); given != values.end())
      RETURN_IF_ERROR(At("--" + given->first, info.parse(given->second, settings)));
  }
  return settings;
}

}  // namespace tscgrid
