#include "worker/run_policy.h"

#include "tests/support/expect.h"
#include "tests/support/sandbox.h"
#include "worker/host_monitor.h"

namespace tscgrid {
namespace {

TEST(Hours, MayRunPastMidnight) {
  const Hours hours = Must(Hours::Parse("22:00-07:30, 12-13"));
  for (const int minute : {22 * 60, 0, 7 * 60 + 29, 12 * 60 + 59})
    EXPECT_TRUE(hours.Include(minute));
  for (const int minute : {22 * 60 - 1, 7 * 60 + 30, 13 * 60}) EXPECT_FALSE(hours.Include(minute));
  EXPECT_TRUE(Must(Hours::Parse("0-24")).Include(23 * 60 + 59));
  for (const char* bad : {"9", "9-9", "25-3", "24:01-3", "9:60-10", "9am-5pm", "1:2:3-4"}) {
    EXPECT_THAT(ErrorOf(Hours::Parse(bad)), HasSubstr("is not a span"));
  }
}

TEST(RunPolicy, ABusyMachinePausesTheWorkerWithoutFlapping) {
  RunPolicy policy({.busy_limit = 50, .grace = absl::Seconds(3)});
  // A second each: '#' is load, and 'P' a pause.
  const std::string load = ".###.#.######.#..#......";
  std::string paused;
  for (const char second : load) {
    const absl::Time now = absl::FromUnixSeconds(static_cast<int64_t>(paused.size()));
    paused +=
        policy.ReasonToPause({.others_percent = second == '#' ? 80.0 : 10.0}, now) ? 'P' : '.';
  }
  EXPECT_EQ(paused, "..........PPPPPPPPPPP...");
}

TEST(RunPolicy, SaysWhyItPauses) {
  const auto reason = [](const RunPolicyOptions& options, const HostState& host) {
    return RunPolicy(options).ReasonToPause(host, absl::UnixEpoch()).value_or("none");
  };
  EXPECT_THAT(reason({}, {.on_battery = true}), HasSubstr("on battery"));
  EXPECT_EQ(reason({.on_battery = true}, {.on_battery = true, .others_percent = 100}), "none");
  EXPECT_EQ(reason({.hours = Must(Hours::Parse("1-2"))}, {}), "its hours are 1-2");
}

TEST(HostMonitor, TellsTheMachinesBatteryFromAMouses) {
  const Sandbox box;
  const auto supply = [&](const std::string& name, const std::string& file,
                          const std::string& text) {
    std::filesystem::create_directories(box.Path("sys/class/power_supply/" + name));
    box.Write("sys/class/power_supply/" + name + "/" + file, text + "\n");
    return HostMonitor(box.Path("")).OnBattery();
  };
  EXPECT_FALSE(supply("mouse", "scope", "Device"));
  EXPECT_FALSE(supply("mouse", "status", "Discharging"));
  EXPECT_FALSE(supply("BAT0", "type", "Battery"));
  EXPECT_TRUE(supply("BAT0", "status", "Discharging"));
  EXPECT_TRUE(supply("AC", "online", "0"));
  EXPECT_FALSE(supply("AC", "online", "1"));
}

TEST(HostMonitor, CountsNeitherItsOwnTimeNorNicePrograms) {
  const Sandbox box;
  std::filesystem::create_directory(box.Path("proc"));
  HostMonitor monitor(box.Path(""));
  box.Write("proc/stat", "cpu  100 100 100 100 0 0 0\n");
  EXPECT_EQ(monitor.OthersPercent({}), 0);
  box.Write("proc/stat", "cpu  250 200 150 200 0 0 0\n");
  EXPECT_EQ(monitor.OthersPercent(absl::Seconds(1)), 25);
}

}  // namespace
}  // namespace tscgrid
