// A grid of real processes: PostgreSQL, a coordinator and workers.
#include <pwd.h>
#include <unistd.h>

#include <csignal>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "common/base/files.h"
#include "db/private_server.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"

namespace tscgrid {
namespace {

namespace fs = std::filesystem;

class Grid : public testing::Test, protected ProcessGrid {
 protected:
  const std::string compare_ = SourcePath("examples/compare3.blif");
  const std::string out_ = box.Path("out.blif");
};

TEST_F(Grid, WorkersTradeMigrantsAndCellsAndTheExportIsTheStoredCircuit) {
  const db::PrivateServer database = Must(db::PrivateServer::Start(box.Path("database")));
  Process coordinator = Host({.arguments = {"tscgrid", "serve", "--db", database.Url()}});
  const std::string join(absl::StripAsciiWhitespace(
      box.Run({"tscgrid", "token", "create", "--role", "volunteer"}).out));
  EXPECT_EQ(Tscgrid({"run", "start", compare_, "--migration-rate", "50"})["run_id"], 1);
  Process a = Worker("a", join, {"--verbose"});
  AwaitIslands("a(0,0)");
  Process b = Worker("b", join, {"--verbose"});
  AwaitIslands("a(0,0) b(1,0)");

  // Each worker logs the digests of its own migrants. One that `a` sent, that `b` never did and
  // that is not a stored record can only have reached `b` by migration.
  Await("a migrant crosses", [&] {
    const std::string log = box.Read("b.err");
    const std::string records = QueryValue(
        Url(), "SELECT string_agg(encode(sha256(genotype), 'hex'), ' ') FROM record_history");
    const auto sent = Between(box.Read("a.err"), "sent migrant ", "\n");
    return std::any_of(sent.begin(), sent.end(), [&](const std::string& digest) {
      return digest.size() == 16 &&
             log.find("took in migrant " + digest) < log.find("sent migrant " + digest) &&
             !absl::StrContains(records, digest);
    });
  });

  EXPECT_EQ(a.Stop(), 0);
  AwaitIslands("b(1,0)");
  Process c = Worker("c", join);
  AwaitIslands("c(0,0) b(1,0)");

  EXPECT_EQ(Tscgrid({"run", "pause", "1"})["islands"], 0);
  EXPECT_EQ(Tscgrid({"run", "resume", "1"})["state"], "running");
  Await("the run has its islands back", [&] {
    return Tscgrid({"run", "show", "1"})["cells"].size() == 2;
  });
  EXPECT_EQ(Tscgrid({"run", "stop", "1"})["state"], "stopped");
  const Json exported = Tscgrid({"run", "export", "1", "-o", out_});
  EXPECT_EQ(Tscgrid({"verify", compare_, out_})["gates"], exported["gates"]);
  EXPECT_EQ(Query(Url(), "SELECT run_id, gates, blif FROM best_circuits"),
            (SqlRows{{"1", exported["gates"].dump(), box.Read("out.blif")}}));
  EXPECT_EQ(Tscgrid({"run", "watch", "1"})["gates"], exported["gates"]);
  EXPECT_EQ(box.Run({"tscgrid", "run", "show", "2"}).code, 2);
  EXPECT_EQ(box.Run({"tscgrid", "run", "list", "--join", join}).code, 3);

  // Every query in the manual runs, and finds something.
  const auto queries =
      Between(Must(ReadFile(SourcePath("docs/database.md"), 1 << 20)), "```sql\n", "```");
  EXPECT_GE(queries.size(), 4);
  for (const std::string& query : queries) EXPECT_FALSE(Query(Url(), query).empty()) << query;

  // A circuit that was tampered with in the database is never written.
  Query(Url(), "UPDATE internal.records SET blif = replace(blif, 'rail0 rail1', 'rail0 a0')");
  EXPECT_EQ(box.Run({"tscgrid", "run", "export", "1", "-o", box.Path("bad.blif")}).code, 1);
  EXPECT_FALSE(fs::exists(box.Path("bad.blif")));

  Tscgrid({"token", "revoke", Tscgrid({"token", "list"}).back()["token_id"].dump()});
  EXPECT_EQ(b.Wait(absl::Minutes(1)), 3);
  EXPECT_THAT(box.Read("b.err"), HasSubstr("revoked"));
  EXPECT_EQ(coordinator.Stop(), 0);
}

TEST_F(Grid, ARunStartsFromAStoredOrSuppliedCircuitAndCanBeExtended) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "1"}});
  const Json first = Tscgrid({"run", "start", compare_, "--evaluations", "100000", "-o", out_});
  EXPECT_EQ(Tscgrid({"run", "extend", "1", "--time", "300ms"})["state"], "running");
  const Json extended = Tscgrid({"run", "watch", "1"});
  EXPECT_EQ(extended["stop_reason"], "time");
  EXPECT_GT(extended["evaluations"], first["evaluations"]);

  // The rule is met by the starting circuit itself.
  const std::string any = "--stop-at-gates=1000";
  EXPECT_EQ(Tscgrid({"run", "start", compare_, any, "--from-run", "1"})["gates"],
            extended["gates"]);
  const Json supplied =
      Tscgrid({"run", "start", compare_, any, "--from", out_, "--strategy", "paper"});
  EXPECT_EQ(supplied["gates"], first["gates"]);
  EXPECT_EQ(Tscgrid({"run", "export", "3", "-o", out_})["finder"], "(starting circuit)");
  EXPECT_EQ(Tscgrid({"run", "weight", "3", "7"})["weight"], 7);
  EXPECT_EQ(Tscgrid({"synth", compare_, "--from", out_, "-o", out_, "--evaluations", "1"})["gates"],
            first["gates"]);

  const std::string broken = box.Write(
      "broken.blif", absl::StrReplaceAll(box.Read("out.blif"), {{"rail0 rail1", "rail0 a0"}}));
  EXPECT_THAT(box.Run({"tscgrid", "run", "start", compare_, "--from", broken}).err,
              HasSubstr("the starting circuit: it is not TSC"));
}

TEST_F(Grid, UpRunsSeveralJobsAtOnceAndStopsCleanly) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "2"}});
  EXPECT_THAT(box.Run({"tscgrid", "up"}).err, HasSubstr("already running"));
  const std::string adder = SourcePath("examples/full_adder.blif");
  const std::string dice = SourcePath("examples/dice.pla");
  const std::string name = "'; DROP VIEW best_circuits; -- é";
  Tscgrid({"run", "start", adder, "--strategy", "paper", "--name", name});
  Tscgrid({"run", "start", adder, "--locked", "--evaluations", "100000", "-o", out_});
  EXPECT_EQ(Tscgrid({"verify", adder, out_, "--locked"})["tsc"], true);
  EXPECT_EQ(Tscgrid({"run", "start", dice, "--care-words", "--stop-at-gates", "30", "--wait", "-o",
                     out_})["stop_reason"],
            "stop-at-gates");
  EXPECT_EQ(Tscgrid({"verify", dice, out_, "--care-words"})["tsc"], true);
  Await("the paper strategy has a record", [&] { return Tscgrid({"run", "list"})[0]["tsc"]; });
  EXPECT_EQ(Tscgrid({"run", "list"})[0]["name"], name);
  const auto refused =
      box.Run({"tscgrid", "run", "start", compare_, "--locked", "--strategy", "paper"});
  EXPECT_EQ(refused.code, 2);
  EXPECT_THAT(refused.err, HasSubstr("compare3.blif: --strategy paper can lock only"));

  up.Signal(SIGINT);
  EXPECT_EQ(up.Wait(absl::Minutes(1)), 0);
  EXPECT_THAT(box.Read("grid/worker.log"), HasSubstr("left the grid"));
  EXPECT_THAT(box.Read("grid/postgres.log"), HasSubstr("database system is shut down"));
  EXPECT_EQ(box.Run({"tscgrid", "workers"}).code, 3);
}

TEST_F(Grid, AFolderStartsAsABatchAndListsAreSafeInASpreadsheet) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "1"}});
  fs::create_directory(box.Path("batch"));
  box.Write("batch/=cmd|'x', \"y\".pla", Example("dice.pla"));
  box.Write("batch/broken.pla", ".i 2\n.o 1\n0x 1\n");
  box.Write("batch/vote.csv", Example("vote.csv"));
  box.Write("batch/README", "not a circuit");
  const auto batch = box.Run(
      {"tscgrid", "run", "start", box.Path("batch"), "--stop-at-gates", "40", "--wait", "--json"});
  EXPECT_EQ(batch.code, 2);
  EXPECT_THAT(batch.err,
              testing::AllOf(HasSubstr("broken.pla:3: "), HasSubstr("1 file could not")));
  EXPECT_EQ(Json::parse(batch.out).at(1)["state"], "finished");
  EXPECT_THAT(box.Run({"tscgrid", "run", "list", "--csv"}).out,
              testing::AllOf(testing::StartsWith("run_id,name,state,"),
                             HasSubstr("\r\n1,\"'=cmd|'x', \"\"y\"\"\",\"finished\",3,4,"),
                             HasSubstr("\r\n2,\"vote\",")));
  EXPECT_THAT(box.Run({"tscgrid", "workers", "--csv"}).out,
              HasSubstr("\r\n1,\"local\",1,true,false,1,"));
  EXPECT_THAT(box.Run({"tscgrid", "token", "list", "--csv"}).out, HasSubstr("\r\n1,\"operator\","));
}

TEST_F(Grid, WatchIsLiveOnATerminalAndPlainInAPipe) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "2"}});
  Tscgrid({"run", "start", compare_});
  Process piped = box.Start("piped", {.arguments = {"tscgrid", "run", "watch", "1"}});
  Process live = box.Start(
      "live", {.arguments = {"/usr/bin/script", "--quiet", "--flush", "--command",
                             R"("$WATCH" run watch 1)", box.Path("screen")},
               .environment = {"TERM=xterm", "WATCH=" + ProgramPath("tscgrid").string()}});
  AwaitText("piped.out", " proved, 2 islands, ");
  for (const char* text : {"for duplication", "Islands  ", "A\033[?7l"}) AwaitText("screen", text);
  Tscgrid({"run", "stop", "1"});
  EXPECT_EQ(piped.Wait(absl::Minutes(1)), 0);
  EXPECT_EQ(box.Read("piped.out").find_first_of("\r\033"), std::string::npos);
}

TEST_F(Grid, UpWorksForAnOrdinaryUser) {
  std::optional<Account> account;
  if (geteuid() == 0) {
    const passwd* nobody = getpwnam("nobody");
    ASSERT_NE(nobody, nullptr);
    account = {nobody->pw_uid, nobody->pw_gid};
    ASSERT_EQ(chown(box.Path("").c_str(), account->user, account->group), 0);
  }
  // Copies, since that user may not be able to reach the build.
  for (const char* program : {"tscgrid", "tscgrid-worker"}) {
    fs::copy_file(ProgramPath(program), box.Path(program));
    fs::permissions(box.Path(program), fs::perms::others_exec | fs::perms::others_read,
                    fs::perm_options::add);
  }
  Process up =
      Host({.arguments = {box.Path("tscgrid"), "up", "--threads", "1"}, .account = account});
  EXPECT_EQ(Tscgrid({"run", "start", compare_, "--evaluations", "50000", "--wait"})["tsc"], true);
  EXPECT_EQ(up.Stop(), 0);
}

}  // namespace
}  // namespace tscgrid
