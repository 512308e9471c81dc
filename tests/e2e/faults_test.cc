// Real processes that die, freeze and lose each other. After each mishap no acknowledged record is
// missing, and the run goes on with no help.
#include <csignal>
#include <set>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "db/private_server.h"
#include "proto/join_string.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {
namespace {

class Faults : public testing::Test, protected ProcessGrid {
 protected:
  ProcessOptions Serve(const std::vector<std::string>& flags = {}) {
    if (!database_) database_ = Must(db::PrivateServer::Start(box.Path("database")));
    ProcessOptions options{.arguments = {"tscgrid", "serve", "--db", database_->Url()}};
    options.arguments.insert(options.arguments.end(), flags.begin(), flags.end());
    return options;
  }

  void StartRun() { Tscgrid({"run", "start", box.Write("hard.pla", HardTable())}); }

  // A coordinator, and the worker "w" with a record on the one run.
  struct Busy {
    Process host;
    std::string join;
    Process worker;
  };
  Busy StartBusy(const std::vector<std::string>& flags = {}) {
    Process host = Host(Serve(flags));
    std::string join = NewJoin();
    Process worker = Worker("w", join);
    StartRun();
    AwaitText("w.err", "set a record");
    return {std::move(host), std::move(join), std::move(worker)};
  }

  static void Kill(Process& process) {
    process.Signal(SIGKILL);
    process.Wait(absl::Minutes(1));
  }

  void ExpectNothingLostAndProgress(const std::string& log) {
    const std::vector<std::string> acknowledged = Between(box.Read(log), "set a record of ", " ");
    EXPECT_FALSE(acknowledged.empty());
    const std::string url = Url();
    for (const std::string& gates : acknowledged) {
      EXPECT_EQ(QueryValue(url, "SELECT gates FROM record_history WHERE gates = " + gates), gates);
    }
    const std::string work = "SELECT evaluations FROM run_summary";
    for (int round = 0; round < 2; ++round) {
      const std::string before = QueryValue(url, work);
      Await("the run goes on", [&] { return QueryValue(url, work) != before; });
    }
  }

  // Empty if there is none.
  std::filesystem::path FindsOf(const std::string& worker) {
    for (const auto& entry : std::filesystem::directory_iterator(box.Path(worker))) {
      if (absl::StartsWith(entry.path().filename().string(), "finds-")) return entry.path();
    }
    return {};
  }

  int SmallestKeptRecord(const std::string& worker) {
    const std::vector<std::string> fields =
        absl::StrSplit(ReadFile(FindsOf(worker), 1 << 20).value_or(""), absl::ByAnyChar(" \n"));
    for (const std::string& field : fields) {
      std::string bytes;
      if (v1::Claim claim; absl::Base64Unescape(field, &bytes) && claim.ParseFromString(bytes) &&
                           claim.has_record()) {
        return static_cast<int>(claim.gates());
      }
    }
    return INT32_MAX;
  }

  int Best() { return std::stoi(QueryValue(database_->Url(), "SELECT gates FROM best_circuits")); }

  std::optional<db::PrivateServer> database_;
};

TEST_F(Faults, TheCoordinatorAndThenTheWorkerAreKilled) {
  auto [host, join, worker] = StartBusy();
  Kill(host);
  host = Host(Serve());
  ExpectNothingLostAndProgress("w.err");

  Kill(worker);
  worker = Worker("w", join);
  ExpectNothingLostAndProgress("w.err");
  AwaitIslands("w(0,0)");
  EXPECT_EQ(Tscgrid({"workers"}).size(), 1);
}

TEST_F(Faults, AllOfUpIsKilled) {
  const ProcessOptions command{.arguments = {"tscgrid", "up", "--threads", "1"}};
  Process up = Host(command);
  const auto children = [&] {
    const std::string list =
        ReadSetting(absl::StrCat("/proc/", up.pid(), "/task/", up.pid(), "/children"));
    std::vector<pid_t> ids;
    for (const absl::string_view id : absl::StrSplit(list, ' '))
      ids.push_back(std::stoi(std::string(id)));
    return ids;
  };
  StartRun();
  AwaitText("grid/worker.log", "set a record");
  const std::vector<pid_t> parts = children();
  ASSERT_EQ(parts.size(), 2);
  up.Signal(SIGSTOP);
  for (const pid_t part : parts) kill(part, SIGKILL);
  Kill(up);
  up = Host(command);
  ExpectNothingLostAndProgress("grid/worker.log");

  // This time `up` lives, and brings its database and its worker back.
  for (const pid_t part : children()) kill(part, SIGKILL);
  AwaitText("host2.err", "will be started again");
  AwaitText("host2.err", "PostgreSQL has stopped");
  Await("the coordinator answers", [&] { return box.Run({"tscgrid", "workers"}).code == 0; });
  ExpectNothingLostAndProgress("grid/worker.log");
}

TEST_F(Faults, TheDatabaseRestartsAndThenStaysAwayLongerThanALease) {
  const Busy busy = StartBusy({"--lease", "1s"});
  database_->Stop();
  Must(database_->KeepAlive());
  ExpectNothingLostAndProgress("w.err");

  // The refusal comes three leases into the outage.
  database_->Stop();
  AwaitText("w.err", "out of touch with its database");
  EXPECT_EQ(box.Run({"tscgrid", "run", "list"}).code, 3);
  Must(database_->KeepAlive());
  ExpectNothingLostAndProgress("w.err");
  AwaitIslands("w(0,0)");
}

TEST_F(Faults, AFrozenWorkerWakesToFindItsCellTaken) {
  Process host = Host(Serve({"--lease", "2s"}));
  const std::string join = NewJoin();
  Process a = Worker("a", join);
  StartRun();
  AwaitText("a.err", "set a record");
  AwaitIslands("a(0,0)");
  a.Signal(SIGSTOP);
  AwaitIslands("null");
  Process b = Worker("b", join);
  AwaitIslands("b(0,0)");
  a.Signal(SIGCONT);
  AwaitIslands("b(0,0) a(1,0)");
  EXPECT_EQ(b.Stop(), 0);
  ExpectNothingLostAndProgress("a.err");
}

TEST_F(Faults, ACutOffWorkerKeepsItsFindsThroughItsOwnDeathAndDamageToTheFile) {
  auto [host, join, worker] = StartBusy();
  Kill(host);
  Await("a better record is on disk", [&] { return SmallestKeptRecord("w") < Best(); });
  Kill(worker);
  const int kept = SmallestKeptRecord("w");
  Must(ReplaceFile(FindsOf("w"),
                   "\xff\xfe junk\n" + Must(ReadFile(FindsOf("w"), 1 << 20)) + "cut sh"));

  // With the run over, the worker has no island that could find it again.
  host = Host(Serve());
  Tscgrid({"run", "stop", "1"});
  worker = Worker("w", join);
  Await("it is delivered", [&] { return Best() == kept && FindsOf("w").empty(); });
  EXPECT_THAT(box.Read("w.err"), HasSubstr("is damaged"));
}

TEST_F(Faults, AFullDiskCostsAWarning) {
#ifdef __SANITIZE_THREAD__
  GTEST_SKIP() << "TSan cannot start without writing a file";
#endif
  Process host = Host(Serve());
  // The log goes through a pipe, which the limit on files does not touch.
  Process worker = box.Start(
      "w", {.arguments = {"/bin/bash", "-c", R"(exec 2> >(cat >&2); ulimit -f 0; exec "$0" "$@")",
                          ProgramPath("tscgrid-worker"), "--threads", "1", "--priority", "normal",
                          "--on-battery"},
            .environment = {"TSCGRID_JOIN=" + NewJoin()}});
  StartRun();
  AwaitText("w.err", "this identity will not last");
  AwaitText("w.err", "keeping finds in memory");
  AwaitText("w.err", "set a record");
  ExpectNothingLostAndProgress("w.err");
  EXPECT_EQ(worker.Stop(), 0);
}

TEST_F(Faults, AStandbyTakesOverOnTheSamePort) {
  Process first = Host(Serve());
  Process second = Launch("second", Serve());
  Process worker = Worker("w", NewJoin());
  StartRun();
  AwaitText("second.err", "standing by");
  AwaitText("w.err", "set a record");
  EXPECT_EQ(box.Read("second.out"), "");
  Kill(first);
  AwaitReady("second", second);
  ExpectNothingLostAndProgress("w.err");
}

TEST_F(Faults, ACoordinatorThatFrozeIsReplacedAndDoesNotActAgain) {
  Process first = Host(Serve());
  JoinString join = Must(JoinString::Parse(NewJoin()));
  Process second = Launch("second", Serve({"--port", "0", "--dir", box.Path("other")}));
  Process worker = Worker("w", join.ToString());
  StartRun();
  AwaitText("second.err", "standing by");
  AwaitText("w.err", "set a record");
  first.Signal(SIGSTOP);
  AwaitReady("second", second);
  const std::string terms = "SELECT term FROM internal.grid";
  EXPECT_EQ(QueryValue(Url(), terms), "2");
  first.Signal(SIGCONT);
  EXPECT_EQ(box.Run({"tscgrid", "run", "stop", "1"}).code, 3);
  AwaitText("host1.err", "standing by");
  EXPECT_EQ(QueryValue(Url(), "SELECT state FROM run_summary"), "running");

  // A string with both addresses follows whichever is active, under the one pin.
  EXPECT_EQ(worker.Stop(), 0);
  join.addresses.push_back("127.0.0.1:" + port);
  worker = Worker("w", join.ToString());
  ExpectNothingLostAndProgress("w.err");
  EXPECT_EQ(second.Stop(), 0);
  Await("the first is back", [&] { return QueryValue(Url(), terms) == "3"; });
  ExpectNothingLostAndProgress("w.err");
}

TEST_F(Faults, ABackupRestoresRecordsTokensAndThePin) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
  const std::string join = NewJoin();
  Process worker = Worker("w", join);
  StartRun();
  AwaitText("w.err", "set a record");
  EXPECT_EQ(worker.Stop(), 0);
  Tscgrid({"run", "pause", "1"});
  const std::string everything = "SELECT record_id, gates, finder, blif FROM record_history";
  const SqlRows records = Query(Url(), everything);
  const std::string backup = box.Path("grid.dump");
  ASSERT_EQ(box.Run({"/usr/bin/pg_dump", "--format=custom", "--file", backup, Url()}).code, 0);
  EXPECT_EQ(up.Stop(), 0);
  EXPECT_THAT(box.Run({"tscgrid", "up", "--restore", backup}).err, HasSubstr("into a new folder"));
  std::filesystem::remove_all(box.Path("grid"));
  EXPECT_EQ(box.Run({"tscgrid", "up", "--restore", box.Path("hard.pla")}).code, 2);

  up = Host({.arguments = {"tscgrid", "up", "--threads", "0", "--restore", backup}});
  EXPECT_EQ(Query(Tscgrid({"db", "url", "--read-only"})["url"], everything), records);
  Tscgrid({"run", "resume", "1"});
  worker = Worker("w", join);
  ExpectNothingLostAndProgress("w.err");
  EXPECT_EQ(Tscgrid({"workers"}).size(), 1);
}

}  // namespace
}  // namespace tscgrid
