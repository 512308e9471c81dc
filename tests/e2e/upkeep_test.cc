// A grid's database over months: backups, restores, upgrades, and a disk that fills.
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "absl/strings/match.h"
#include "common/base/files.h"
#include "tests/e2e/flow.h"

namespace tscgrid {
namespace {

class Upkeep : public Flow {
 protected:
  static ProcessOptions Up(std::vector<std::string> flags = {},
                           std::vector<std::string> environment = {}) {
    flags.insert(flags.begin(), {"tscgrid", "up", "--threads", "0"});
    return {.arguments = flags, .environment = std::move(environment)};
  }

  std::string Get(const std::string& route) {
    return Do("curl --silent --noproxy '*' --write-out '%{http_code}' " + web + route);
  }

  void StartRun() { Tscgrid({"run", "start", SourcePath("examples/dice.pla")}); }

  // The setting that picks the programs of a later PostgreSQL than the system's, if .ci/run has
  // one.
  static std::string NewerPostgres() {
    const char* const folder = std::getenv("TSCGRID_TEST_POSTGRES");
    return folder != nullptr ? absl::StrCat("TSCGRID_POSTGRES=", folder) : "";
  }
};

TEST_F(Upkeep, AWorkerWaitsOutARestoreThatLostItsToken) {
  Process up = Host(Up());
  StartRun();
  Do("tscgrid backup grid.dump; test $(stat -c %a grid.dump) = 600");
  const std::string join = NewJoin();
  Process worker = Worker("w", join);
  AwaitText("w.err", "set a record");
  EXPECT_EQ(up.Stop(), 0);
  std::filesystem::remove_all(box.Path("grid"));
  up = Host(Up({"--restore", box.Path("grid.dump")}));
  Await("it says why", [&] {
    return absl::StrContains(Do("tscgrid-worker --state-dir w status"), "token adopt");
  });

  const Json token = Json::parse(Do("echo '" + join + "' | tscgrid token adopt --json"));
  EXPECT_EQ(Tscgrid({"token", "adopt", join})["token_id"], token["token_id"]);
  AwaitIslands("w(0,0)");
  Tscgrid({"token", "revoke", token["token_id"].dump()});
  EXPECT_EQ(worker.Wait(absl::Minutes(2)), 3);
  EXPECT_THAT(box.Run({"tscgrid", "token", "adopt", join}).err, HasSubstr("which was revoked"));
}

TEST_F(Upkeep, ARestoreThatIsKilledLeavesNoGrid) {
  Process up = Host(Up());
  StartRun();
  EXPECT_EQ(up.Stop(), 0);
  Do("tscgrid backup grid.dump; rm -r grid; mkfifo slow.dump; head -c -900 grid.dump > cut.dump");

  // The pipe opens once pg_restore reads it, and then keeps it waiting.
  up = Launch("killed", Up({"--restore", box.Path("slow.dump")}));
  Do(absl::StrCat("exec 3> slow.dump; kill -KILL ", up.pid()));
  EXPECT_EQ(up.Wait(absl::Minutes(1)), 128 + SIGKILL);
  EXPECT_THAT(box.Run(Up().arguments).err, HasSubstr("did not finish; give --restore again"));
  EXPECT_THAT(box.Run(Up({"--restore", box.Path("cut.dump")}).arguments).err,
              HasSubstr("cannot restore it"));
  EXPECT_THAT(box.Run(Up().arguments).err, HasSubstr("did not finish; give --restore again"));
  up = Host(Up({"--restore", box.Path("grid.dump")}));
  EXPECT_EQ(Tscgrid({"run", "list"}).size(), 1);
}

TEST_F(Upkeep, ScheduledBackupsKeepTheNewestAndNothingElseIsTouched) {
  Do("mkdir kept; touch kept/{notes.txt,tscgrid-2001-01-01T000000Z.dump{,.partial-abcdef}}");
  Process up =
      Host(Up({"--backup-every", "1s", "--backup-keep", "2", "--backup-dir", box.Path("kept")}));
  Await("there were three",
        [&] { return Between(box.Read("host1.err"), "saved a backup", "\n").size() >= 3; });
  EXPECT_THAT(Get("metrics"),
              testing::ContainsRegex("\ntscgrid_last_backup_timestamp_seconds [1-9]"));
  EXPECT_EQ(up.Stop(), 0);
  EXPECT_EQ(Do("ls kept | tr -d 0-9"), "notes.txt\ntscgrid---TZ.dump\ntscgrid---TZ.dump\n");
  Do("for dump in kept/*.dump; do pg_restore --list $dump >/dev/null; done");
}

TEST_F(Upkeep, AStandbyOfUpTakesOverWhateverLibpqsVariablesSay) {
  const std::vector<std::string> variables = {"PGSSLMODE=require", "PGHOSTADDR=127.0.0.2",
                                              "PGOPTIONS=-c no_such=1", "PGSERVICE=none"};
  Process first = Host(Up({}, variables));
  Process second = Launch("second", Up({"--standby"}, variables));
  Process worker = Worker("w", NewJoin());
  StartRun();
  AwaitText("second.err", "standing by");
  AwaitText("w.err", "set a record");
  EXPECT_EQ(box.Run({"tscgrid", "backup", box.Path("grid.dump")}, variables).code, 0);
  const std::string url = Url();
  first.Signal(SIGKILL);
  AwaitReady("second", second);
  EXPECT_EQ(Url(), url);
  AwaitIslands("w(0,0)");
  EXPECT_EQ(Do("PGSSLMODE=require psql \"$(tscgrid db url --read-only)\" -XAtc 'SELECT "
               "count(gates) FROM run_summary'"),
            "1\n");
}

TEST_F(Upkeep, AFullDiskIsNotHealthy) {
  if (geteuid() != 0 || Shell("unshare --mount true").code != 0)
    GTEST_SKIP() << "this needs to mount a small disk";
  Process up = Host(
      {.arguments = {
           "/usr/bin/unshare", "--mount", "/bin/sh", "-c",
           R"(mkdir "$TSCGRID_DIR" && mount -t tmpfs -o size=100m,mode=700 none "$TSCGRID_DIR" && exec "$0" "$@")",
           ProgramPath("tscgrid"), "up", "--threads", "0"}});
  EXPECT_EQ(Get("healthz"), "ok\n200");
  const std::string filler = absl::StrCat("/proc/", up.pid(), "/root", box.Path("grid/filler"));
  Await("it is unhealthy", [&] {
    Shell("cat /dev/zero >> " + filler);
    return Get("healthz") == "the database takes no writes\n503";
  });
  std::filesystem::remove(filler);
  Await("it is healthy", [&] { return Get("healthz") == "ok\n200"; });
}

TEST_F(Upkeep, ADatabaseThatTurnsReadOnlyIsNotHealthy) {
  Process up = Host(Up());
  for (const auto& [read_only, code] : {std::pair("on", "503"), std::pair("off", "200")}) {
    Query(Url(), absl::StrCat("ALTER SYSTEM SET default_transaction_read_only = ", read_only));
    Query(Url(), "SELECT pg_reload_conf()");
    const std::string wanted = code;
    Await("it says " + wanted, [&] { return Get("healthz").ends_with(wanted); });
  }
}

TEST_F(Upkeep, ADatabaseOfAVersionThatIsGoneSaysHowToGoOn) {
  Do("mkdir -p grid/postgres/data; echo 9 > grid/postgres/data/PG_VERSION");
  EXPECT_THAT(box.Run(Up().arguments).err,
              testing::AllOf(HasSubstr("postgresql-9"), HasSubstr("--upgrade-database")));
}

TEST_F(Upkeep, TheDatabaseMovesToALaterPostgresql) {
  if (NewerPostgres().empty()) GTEST_SKIP() << "TSCGRID_TEST_POSTGRES is not set";
  Process up = Host(Up());
  Process worker = Worker("w", NewJoin());
  Tscgrid({"run", "start", SourcePath("examples/dice.pla"), "--stop-at-gates", "30", "--wait"});
  const std::string version = "SELECT current_setting('server_version_num')::int / 10000";
  const int before = std::stoi(QueryValue(Url(), version));
  const SqlRows records = Query(Url(), "TABLE record_history ORDER BY 1");
  EXPECT_EQ(up.Stop(), 0);
  up = Host(Up({"--upgrade-database"}, {NewerPostgres()}));
  EXPECT_GT(std::stoi(QueryValue(Url(), version)), before);
  EXPECT_EQ(Query(Tscgrid({"db", "url", "--read-only"})["url"], "TABLE record_history ORDER BY 1"),
            records);
  StartRun();
  AwaitText("w.err", "of run 2");
}

TEST_F(Upkeep, TheReaderWorksForAnOwnerWithOnlyCreaterole) {
  Process up =
      Host(Up({"--dir", box.Path("server")},
              NewerPostgres().empty() ? std::vector<std::string>() : std::vector{NewerPostgres()}));
  const std::string admin = Tscgrid({"db", "url", "--dir", box.Path("server")})["url"];
  for (const char* sql :
       {"CREATE ROLE owner LOGIN CREATEROLE PASSWORD 'a?b'", "CREATE DATABASE own OWNER owner",
        "REVOKE CONNECT ON DATABASE own FROM PUBLIC", "CREATE ROLE own_reader"})
    Query(admin, sql);
  const std::string url = "postgresql://owner:a?b@" + Between(admin, "@", "/").at(0) + "/own";
  for (int start = 0; start < 2; ++start) {
    const Process serve = Host({.arguments = {"tscgrid", "serve", "--db", url, "--port", "0"}});
    EXPECT_EQ(QueryValue(Tscgrid({"db", "url", "--read-only"})["url"],
                         "SELECT count(*) FROM run_summary"),
              "0");
  }
}

}  // namespace
}  // namespace tscgrid
