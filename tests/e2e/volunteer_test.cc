// A worker as its owner meets it.
#include <sched.h>
#include <sys/resource.h>

#include "absl/time/clock.h"
#include "proto/join_string.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"

namespace tscgrid {
namespace {

class Volunteer : public testing::Test, protected ProcessGrid {
 protected:
  Json Ask(const std::string& command) {
    return Json::parse(box.Run({"tscgrid-worker", command, "--json"}).out);
  }

  void AwaitState(const std::string& state) {
    Await("the worker is " + state, [&] { return Ask("status")["state"] == state; });
  }

  Process up_ = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
};

TEST_F(Volunteer, JoinsOncePausesResumesAndKeepsItsCredit) {
  EXPECT_THAT(box.Run({"tscgrid-worker"}).err, HasSubstr("run `tscgrid-worker join`"));
  box.Write("join", NewJoin() + "\r\n");
  // As root, `join` would go to the system's service where one is installed.
  if (std::filesystem::exists("/etc/tscgrid"))
    GTEST_SKIP() << "a worker is installed on this machine";
  EXPECT_EQ(box.Run({"/bin/sh", "-c", R"("$0" join < "$1")", ProgramPath("tscgrid-worker"),
                     box.Path("join")})
                .code,
            0);
  const std::string config = box.Write(
      "worker.conf",
      "\xef\xbb\xbf# mine\r\nName = The lab, room #2\r\nthreads=1\r\n\r\npriority = normal\r\n"
      "on-battery = true\r\nrelease-after = \"300ms\"\r\n");
  const ProcessOptions command{.arguments = {"tscgrid-worker", "--config", config}};
  EXPECT_EQ(box.Run({"tscgrid-worker", "status"}).code, 3);
  Process worker = box.Start("w", command);
  AwaitState("idle");
  Tscgrid({"run", "start", SourcePath("examples/compare3.blif")});
  AwaitIslands("The lab, room #2(0,0)");
  Await("it has a record", [&] { return Ask("status")["records"] > 0; });
  EXPECT_THAT(box.Run({"tscgrid-worker", "status"}).out,
              testing::AllOf(HasSubstr("Searching on 1 thread."), HasSubstr("(0, 0) of run 1")));

  EXPECT_EQ(Ask("pause")["state"], "paused");
  AwaitText("w.err", "left the grid");
  const Json paused = Ask("status");
  AwaitIslands("null");
  EXPECT_EQ(Ask("status")["evaluations"], paused["evaluations"]);
  EXPECT_EQ(worker.Stop(), 0);

  worker = box.Start("w", command);
  AwaitState("paused");
  EXPECT_EQ(Ask("status")["records"], paused["records"]);
  Ask("resume");
  AwaitState("searching");
  EXPECT_EQ(Ask("status")["worker_id"], paused["worker_id"]);
  EXPECT_EQ(up_.Stop(), 0);
  AwaitState("cut-off");
  EXPECT_EQ(worker.Stop(), 0);

  box.Write("worker.conf", "\nthraeds = 2\n");
  EXPECT_THAT(box.Run(command.arguments).err,
              HasSubstr("worker.conf:2: 'thraeds = 2' is not a flag"));
}

TEST_F(Volunteer, JoinSavesOnlyAStringThatWorks) {
  if (std::filesystem::exists("/etc/tscgrid"))
    GTEST_SKIP() << "a worker is installed on this machine";
  JoinString join = Must(JoinString::Parse(NewJoin()));
  const std::string good = join.ToString();
  join.token = "mistyped";
  const auto refused = box.Run({"tscgrid-worker", "join", join.ToString()});
  EXPECT_EQ(refused.code, 3);
  EXPECT_THAT(refused.err, HasSubstr("does not know this token"));
  EXPECT_EQ(box.Read("state/tscgrid-worker/join"), "");
  EXPECT_EQ(box.Run({"tscgrid-worker", "join", "--no-check", join.ToString()}).code, 0);
  EXPECT_EQ(box.Run({"tscgrid-worker", "join", good}).code, 0);
  EXPECT_EQ(box.Read("state/tscgrid-worker/join"), good + "\n");
  EXPECT_TRUE(Tscgrid({"workers"}).empty());
}

// The dashboard stands in for a proxy that refuses. Only a proxy would look the name up.
TEST_F(Volunteer, SaysWhichProxyIsInItsWay) {
  JoinString join = Must(JoinString::Parse(NewJoin()));
  join.addresses = {"grid.invalid:7420"};
  Process worker = box.Start(
      "w", {.arguments = {"tscgrid-worker", "--threads", "1", "--on-battery", "--proxy", web},
            .environment = {"TSCGRID_JOIN=" + join.ToString(), "no_grpc_proxy="}});
  AwaitState("cut-off");
  EXPECT_THAT(Ask("status")["summary"].get<std::string>(),
              HasSubstr("through the proxy in $grpc_proxy"));
  EXPECT_EQ(worker.Stop(), 0);
}

TEST_F(Volunteer, RunsAtIdlePriorityAndKeepsItsHours) {
  const int hour = absl::ToCivilHour(absl::Now(), absl::UTCTimeZone()).hour();
  const std::string later = absl::StrCat((hour + 6) % 24, "-", (hour + 7) % 24);
  Process worker = box.Start(
      "w", {.arguments = {"tscgrid-worker", "--threads", "2", "--on-battery", "--hours", later},
            .environment = {"TZ=UTC", "TSCGRID_JOIN=" + NewJoin()}});
  AwaitState("paused");
  EXPECT_EQ(Ask("status")["summary"], "Paused, because its hours are " + later + ".");
  Await("both islands are idle threads", [&] {
    int idle = 0;
    for (const auto& task :
         std::filesystem::directory_iterator(absl::StrCat("/proc/", worker.pid(), "/task"))) {
      idle += sched_getscheduler(std::stoi(task.path().filename())) == SCHED_IDLE ? 1 : 0;
    }
    return idle == 2;
  });
  EXPECT_EQ(getpriority(PRIO_PROCESS, worker.pid()), 19);
  EXPECT_TRUE(Tscgrid({"workers"}).empty());
}

}  // namespace
}  // namespace tscgrid
