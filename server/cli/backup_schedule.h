#pragma once

#include <filesystem>
#include <stop_token>
#include <string>

#include "absl/time/time.h"
#include "server/coordinator/metrics.h"

namespace tscgrid {

// Backups named tscgrid-TIME.dump. The names are all its state, so it carries on across restarts.
struct BackupSchedule {
  // Until `stop`. A failure is logged, and tried again.
  void Follow(const std::string& database_url, Metrics& metrics, const std::stop_token& stop) const;

  std::filesystem::path folder;
  absl::Duration every;
  int keep = 0;  // The newest.
};

}  // namespace tscgrid
