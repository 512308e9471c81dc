// The settings of a search. One table declares them for the flags, the wire and the database.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "common/circuit/specification.h"
#include "common/cost/cost.h"

namespace tscgrid {

enum class StrategyKind { kMemetic, kPaper };

struct Settings {
  StrategyKind strategy = StrategyKind::kMemetic;
  Rules rules;
  uint64_t seed = 0;
  // The most emigrants that an island sends per million evaluations. Each search has its default.
  std::optional<double> migration_rate;
  std::optional<int> address_bits;
  bool front = false;  // Part of the work goes to faster circuits.

  // Stopping rules. The first one that is met ends the search.
  std::optional<absl::Duration> time;
  std::optional<int64_t> evaluations;
  std::optional<int> stop_at_gates;    // Without a library.
  std::optional<double> stop_at_area;  // With one.
  std::optional<absl::Duration> stop_after_stall;

  // Fails if the target is in the other cost.
  absl::Status CheckTarget(bool has_library) const;
  bool HasStoppingRule() const {
    return time || evaluations || stop_at_gates || stop_at_area || stop_after_stall;
  }

  // The name of a stopping rule that is met, if any is. `stall` is the time since the last record.
  std::optional<std::string> RuleMet(absl::Duration elapsed, int64_t evaluations_done,
                                     std::optional<Cost> best, absl::Duration stall = {}) const;
};

struct SettingInfo {
  const char* name;        // The flag, without its dashes.
  const char* value_name;  // Null for a switch, whose value is "true" or "false".
  const char* help;        // Null if a flag of that name does more than give the value.
  absl::Status (*parse)(const std::string& text, Settings& settings);
  bool is_rule = false;  // It is part of Rules, and so of what `verify` judges by.
};

std::span<const SettingInfo> SettingTable();

// Settings as the user gave them, by name. Those left out take their defaults.
using SettingValues = std::map<std::string, std::string>;

// An error names the flag at fault.
absl::StatusOr<Settings> ParseSettings(const SettingValues& values);

// Picks a seed at random unless one is given.
SettingValues WithSeed(SettingValues values);

inline constexpr const char* kStallRule = "stop-after-stall";

// The settings that end a search, and that can change while it goes on.
inline constexpr std::array<const char*, 5> kStoppingRules = {
    "time", "evaluations", "stop-at-gates", "stop-at-area", kStallRule};

std::string NameOf(StrategyKind strategy);

}  // namespace tscgrid
