#include "worker/host_monitor.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <ctime>
#include <fstream>
#include <string>

#include "common/base/files.h"

namespace tscgrid {

bool HostMonitor::OnBattery() const {
  bool discharging = false;
  std::error_code ignored;
  for (const auto& supply :
       std::filesystem::directory_iterator(root_ / "sys/class/power_supply", ignored)) {
    const auto read = [&](const char* name) { return ReadSetting(supply.path() / name); };
    // Mice and headsets have batteries too.
    if (read("scope") == "Device") continue;
    if (read("type") != "Battery" && read("type") != "UPS" && read("online") == "1") return false;
    discharging = discharging || read("status") == "Discharging";
  }
  return discharging;
}

double HostMonitor::OthersPercent(absl::Duration own) {
  std::string label;
  double user = 0, nice = 0, system = 0, idle = 0, waiting = 0;
  std::ifstream(root_ / "proc/stat") >> label >> user >> nice >> system >> idle >> waiting;
  const double others =
      user + system - absl::ToDoubleSeconds(own) * static_cast<double>(sysconf(_SC_CLK_TCK));
  const double total = user + nice + system + idle + waiting;
  const double percent =
      total_ > 0 && total > total_ ? 100 * (others - others_) / (total - total_) : 0;
  others_ = others;
  total_ = total;
  return percent;
}

// The time zone is read afresh, since a laptop's changes.
int LocalMinuteOfDay() {
  tzset();
  const time_t now = time(nullptr);
  tm local{};
  localtime_r(&now, &local);
  return 60 * local.tm_hour + local.tm_min;
}

void BeNice() {
  setpriority(PRIO_PROCESS, 0, 19);
  // Desktops share the processor among sessions first. A session that is not ours alone is left be.
  if (getsid(0) == getpid()) std::ofstream("/proc/self/autogroup") << 19;
}

void RunOnlyWhenIdle() {
  const sched_param none{};
  sched_setscheduler(0, SCHED_IDLE, &none);
}

}  // namespace tscgrid
