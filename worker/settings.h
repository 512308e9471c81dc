// A worker's settings. One table declares them for the flags and for the config file.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "worker/run_policy.h"

namespace tscgrid {

struct WorkerSettings {
  std::string join;
  std::string join_file;
  std::string folder;
  std::string name = "anonymous";
  std::string volunteer_key;
  std::string proxy;  // A URL, "none", or nothing to leave it to the environment.
  int threads = 1;
  int64_t megabytes = 1;
  bool idle_priority = true;
  int cpu_share = 100;
  RunPolicyOptions policy;
  absl::Duration release_after = absl::Seconds(20);
  bool verbose = false;
  bool logs_json = false;
};

struct WorkerSettingInfo {
  const char* name;        // The flag, without its dashes.
  const char* value_name;  // Null for a switch.
  const char* help;
  absl::Status (*parse)(const std::string& text, WorkerSettings& settings);
  bool is_text = false;  // Its value may hold a #.
};

std::span<const WorkerSettingInfo> WorkerSettingTable();

// As the user gave them, by name.
using WorkerSettingValues = std::map<std::string, std::string>;

// An error names the flag at fault.
absl::StatusOr<WorkerSettings> ParseWorkerSettings(const WorkerSettingValues& values);

}  // namespace tscgrid
