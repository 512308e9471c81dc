#include "common/search/options/settings.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "common/base/duration.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/cost/area.h"
#include "common/cost/gate_count.h"

namespace tscgrid {
namespace {

template <class Int, class Field>
absl::Status ParseWhole(const std::string& text, Int least, Int most, Field& field) {
  Int value = 0;
  bool valid = absl::SimpleAtoi(text, &value);
  // Counts are often written like 5e6.
  if (double real = 0; !valid && absl::SimpleAtod(text, &real) && real == std::floor(real) &&
                       real >= 0 && real <= std::min(0x1p53, static_cast<double>(most))) {
    value = static_cast<Int>(real);
    valid = true;
  }
  if (!valid || value < least || value > most) {
    return BadInput("'", text, "' is not a whole number from ", least, " to ", most);
  }
  field = value;
  return absl::OkStatus();
}

absl::Status ParseSwitch(const std::string& text, bool& field) {
  if (!absl::SimpleAtob(text, &field)) return BadInput("'", text, "' is neither true nor false");
  return absl::OkStatus();
}

// A bare number could be meant in either unit, and so is refused.
absl::Status ParseDelay(const std::string& text, std::optional<double>& picoseconds) {
  for (const auto& [unit, scale] :
       {std::pair("ps", 1.0), std::pair("ns", 1e3), std::pair("us", 1e6)}) {
    double count = 0;
    if (absl::EndsWithIgnoreCase(text, unit) &&
        absl::SimpleAtod(text.substr(0, text.size() - 2), &count) && count * scale >= 1 &&
        count * scale <= 1e9) {
      picoseconds = std::round(count * scale * 1e3) / 1e3;
      return absl::OkStatus();
    }
  }
  return BadInput("'", text, "' is not a delay from 1ps to 1000us, such as 800ps or 2.5ns");
}

constexpr std::array<SettingInfo, 19> kTable = {{
    {"time", "D", "Stop after this long, such as 90s, 10m or 2d",
     [](const std::string& text, Settings& settings) -> absl::Status {
       ASSIGN_OR_RETURN(settings.time, ParseDuration(text));
       return absl::OkStatus();
     }},
    {"evaluations", "N", "Stop after this many evaluations, over all islands",
     [](const std::string& text, Settings& settings) {
       return ParseWhole<int64_t>(text, 1, std::numeric_limits<int64_t>::max(),
                                  settings.evaluations);
     }},
    {"stop-at-gates", "N",
     "Stop at a proved circuit of this many gates or fewer, with 4 for a flip-flop",
     [](const std::string& text, Settings& settings) -> absl::Status {
       return ParseWhole(text, 0, 1'000'000, settings.stop_at_gates);
     }},
    {"stop-at-area", "A", "Stop at a proved circuit of this area or less, in the library's unit",
     [](const std::string& text, Settings& settings) {
       double& area = settings.stop_at_area.emplace();
       if (absl::SimpleAtod(text, &area) && area >= 0 && area <= 1e12) return absl::OkStatus();
       return BadInput("'", text, "' is not an area: a plain number, in the library's unit");
     }},
    {kStallRule, "D", "Stop when this long has passed with no record",
     [](const std::string& text, Settings& settings) -> absl::Status {
       ASSIGN_OR_RETURN(settings.stop_after_stall, ParseDuration(text));
       return absl::OkStatus();
     }},
    {"seed", "S", "Seed of the random numbers (default: a random one, which is reported)",
     [](const std::string& text, Settings& settings) {
       return ParseWhole<uint64_t>(text, 0, std::numeric_limits<uint64_t>::max(), settings.seed);
     }},
    {"strategy", "NAME", "memetic (the default) or paper",
     [](const std::string& text, Settings& settings) {
       for (const StrategyKind kind : {StrategyKind::kMemetic, StrategyKind::kPaper}) {
         settings.strategy = kind;
         if (NameOf(kind) == text) return absl::OkStatus();
       }
       return BadInput("'", text, "' is neither memetic nor paper");
     }},
    {"locked", nullptr, "Keep the given gates unchanged, and only add a checker",
     [](const std::string& text, Settings& settings) {
       return ParseSwitch(text, settings.rules.locked);
     },
     true},
    {"care-words", nullptr, "Apply only the input words that specify some output",
     [](const std::string& text, Settings& settings) {
       return ParseSwitch(text, settings.rules.care_words);
     },
     true},
    {"free-elsewhere", nullptr, "Leave the outputs free on words that --input-words does not list",
     [](const std::string& text, Settings& settings) {
       return ParseSwitch(text, settings.rules.free_elsewhere);
     },
     true},
    {"accept", "LEVEL", "fault-secure: keep a clocked circuit although some faults have no test",
     [](const std::string& text, Settings& settings) {
       settings.rules.accepts_untested = text == "fault-secure";
       if (settings.rules.accepts_untested || text == "tsc") return absl::OkStatus();
       return BadInput("'", text, "' is neither tsc nor fault-secure");
     },
     true},
    {"max-depth", "N", "The most gates on any path, to the rails too",
     [](const std::string& text, Settings& settings) {
       return ParseWhole(text, 1, 100'000, settings.rules.max_depth);
     },
     true},
    {"max-delay", "T", "The longest delay to the outputs and the rails, such as 800ps or 2.5ns",
     [](const std::string& text, Settings& settings) {
       return ParseDelay(text, settings.rules.max_delay);
     },
     true},
    {"max-alarm-delay", "T", "The longest delay to the rails, if that is another",
     [](const std::string& text, Settings& settings) {
       return ParseDelay(text, settings.rules.max_alarm_delay);
     },
     true},
    {"max-fanout", "N", "The most pins and ports on any net",
     [](const std::string& text, Settings& settings) {
       return ParseWhole(text, 2, 1'000'000, settings.rules.max_fanout);
     },
     true},
    {"front", nullptr, nullptr,
     [](const std::string& text, Settings& settings) { return ParseSwitch(text, settings.front); }},
    // Its name. This makes an earlier release refuse the run, where it would overlook the library.
    {"library", "NAME", nullptr, [](const std::string&, Settings&) { return absl::OkStatus(); }},
    {"migration-rate", "R",
     "The most emigrants an island sends per million evaluations; 0 for none",
     [](const std::string& text, Settings& settings) {
       double& rate = settings.migration_rate.emplace();
       if (absl::SimpleAtod(text, &rate) && rate >= 0 && rate <= 1000) return absl::OkStatus();
       return BadInput("'", text, "' is not a number from 0 to 1000");
     }},
    {"address-bits", "B", "Address width of the paper strategy (default: room for duplication)",
     [](const std::string& text, Settings& settings) {
       return ParseWhole(text, 1, 14, settings.address_bits);
     }},
}};

}  // namespace

std::optional<std::string> Settings::RuleMet(absl::Duration elapsed, int64_t evaluations_done,
                                             std::optional<Cost> best, absl::Duration stall) const {
  if (stop_at_gates && best && *best <= FromGates(*stop_at_gates)) return "stop-at-gates";
  if (stop_at_area && best && *best <= FromArea(*stop_at_area)) return "stop-at-area";
  if (best == Cost()) return "no-gates";
  if (evaluations && evaluations_done >= *evaluations) return "evaluations";
  if (time && elapsed >= *time) return "time";
  if (stop_after_stall && stall >= *stop_after_stall) return kStallRule;
  return std::nullopt;
}

absl::Status Settings::CheckTarget(bool has_library) const {
  if (has_library && stop_at_gates)
    return BadInput(
        "with a --library the cost is area, so use --stop-at-area and not --stop-at-gates");
  if (!has_library && stop_at_area) return BadInput("--stop-at-area needs a --library");
  return absl::OkStatus();
}

std::span<const SettingInfo> SettingTable() { return kTable; }

absl::StatusOr<Settings> ParseSettings(const SettingValues& values) {
  Settings settings;
  for (const auto& value : values) {
    const auto* info = std::find_if(kTable.begin(), kTable.end(), [&](const SettingInfo& row) {
      return row.name == value.first;
    });
    if (info == kTable.end()) return BadInput("unknown setting '", Printable(value.first), "'");
    RETURN_IF_ERROR(At("--" + value.first, info->parse(value.second, settings)));
  }
  if (settings.address_bits && settings.strategy != StrategyKind::kPaper) {
    return BadInput("--address-bits applies only to --strategy paper");
  }
  if (settings.front && settings.strategy == StrategyKind::kPaper)
    return BadInput("--strategy paper takes no --front");
  return settings;
}

SettingValues WithSeed(SettingValues values) {
  values.try_emplace("seed", absl::StrCat(NewIdentifier() % 1'000'000'000));
  return values;
}

std::string NameOf(StrategyKind strategy) {
  return strategy == StrategyKind::kPaper ? "paper" : "memetic";
}

}  // namespace tscgrid
