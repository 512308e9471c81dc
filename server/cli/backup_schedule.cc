#include "server/cli/backup_schedule.h"

#include <algorithm>
#include <map>

#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "common/base/files.h"
#include "common/base/log.h"
#include "common/base/status.h"
#include "db/backup.h"

namespace tscgrid {
namespace {

constexpr const char* kBackupName = "tscgrid-%Y-%m-%dT%H%M%SZ.dump";
constexpr absl::Duration kBackupRetry = absl::Minutes(10);

// Removes what a backup that was killed has left. One from the future, by a clock that was wrong,
// neither counts nor goes.
std::map<absl::Time, std::filesystem::path> BackupsIn(const std::filesystem::path& folder) {
  std::map<absl::Time, std::filesystem::path> backups;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    const size_t partial = name.find(db::kPartialBackup);
    absl::Time time;
    if (!absl::ParseTime(kBackupName, name.substr(0, partial), &time, nullptr) ||
        time > absl::Now())
      continue;
    if (partial == std::string::npos) {
      backups[time] = entry.path();
    } else {
      std::filesystem::remove(entry.path(), ignored);
    }
  }
  return backups;
}

}  // namespace

void BackupSchedule::Follow(const std::string& database_url, Metrics& metrics,
                            const std::stop_token& stop) const {
  // A long wait is cut up, since the machine may sleep through part of it.
  for (absl::Duration wait; Rest(stop, std::min(wait, kBackupRetry));) {
    auto backups = BackupsIn(folder);
    const absl::Time last = backups.empty() ? absl::UnixEpoch() : backups.rbegin()->first;
    metrics.NoteBackup(last);
    const absl::Time now = absl::Now();
    wait = last + every - now;
    if (wait > absl::ZeroDuration()) continue;

    const std::filesystem::path file =
        folder / absl::FormatTime(kBackupName, now, absl::UTCTimeZone());
    absl::Status status = MakePrivateFolder(folder);
    if (status.ok()) status = db::WriteBackup(database_url, file, stop);
    if (!status.ok()) {
      if (!stop.stop_requested()) Warn({"backup_failed"}, "the backup failed: ", status.message());
      wait = every;
      continue;
    }
    for (std::error_code ignored; static_cast<int>(backups.size()) >= keep;
         backups.erase(backups.begin()))
      std::filesystem::remove(backups.begin()->second, ignored);
    Log({"backup"}, "saved a backup as ", file.string());
    wait = absl::ZeroDuration();
  }
}

}  // namespace tscgrid
