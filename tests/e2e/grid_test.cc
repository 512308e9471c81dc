// A grid of real processes: PostgreSQL, a coordinator and workers.
#include <pwd.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "db/private_server.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

using Json = nlohmann::json;
namespace fs = std::filesystem;

// What follows each `start` in `text`, up to the next `end`.
std::vector<std::string> Between(const std::string& text, const std::string& start,
                                 const std::string& end) {
  std::vector<std::string> parts = absl::StrSplit(text, start);
  parts.erase(parts.begin());
  for (std::string& part : parts) part = part.substr(0, part.find(end));
  return parts;
}

class Grid : public testing::Test {
 protected:
  Json Tscgrid(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), "tscgrid");
    arguments.emplace_back("--json");
    const auto run = box_.Run(arguments);
    if (run.code != 0) throw std::runtime_error(run.err);
    return Json::parse(run.out);
  }

  Process Host(ProcessOptions options) {
    const std::string name = "host" + std::to_string(++hosts_);
    options.arguments.insert(options.arguments.end(),
                             {"--json", "--sync-interval", "100ms", "--port", port_});
    Process host = box_.Start(name, std::move(options));
    Await("the coordinator is ready",
          [&] { return absl::EndsWith(box_.Read(name + ".out"), "\n") || host.Wait(); });
    if (host.Wait())
      throw std::runtime_error(box_.Read(name + ".err") + box_.Read("grid/postgres.log"));
    const std::string address = Json::parse(box_.Read(name + ".out"))["address"];
    port_ = address.substr(address.rfind(':') + 1);
    return host;
  }

  Process Worker(const std::string& name, const std::string& join) {
    return box_.Start(name, {.arguments = {"tscgrid-worker", "--join", join, "--threads", "1",
                                           "--name", name, "--verbose"}});
  }

  void AwaitIslands(const std::string& expected) {
    Await("the islands are " + expected, [&] {
      return QueryValue(Url(),
                        "SELECT string_agg(format('%s(%s,%s)', worker, x, y), ' ' ORDER BY x, y) "
                        "FROM island_map") == expected;
    });
  }

  std::string Url() { return Tscgrid({"db", "url"})["url"]; }

  Sandbox box_;
  const std::string compare_ = SourcePath("examples/compare3.blif");
  const std::string out_ = box_.Path("out.blif");
  std::string port_ = "0";
  int hosts_ = 0;
};

TEST_F(Grid, WorkersTradeMigrantsAndCellsAndTheExportIsTheStoredCircuit) {
  const db::PrivateServer database = Must(db::PrivateServer::Start(box_.Path("database")));
  Process coordinator = Host({.arguments = {"tscgrid", "serve", "--db", database.Url()}});
  const std::string join(absl::StripAsciiWhitespace(
      box_.Run({"tscgrid", "token", "create", "--role", "volunteer"}).out));
  EXPECT_EQ(Tscgrid({"run", "start", compare_, "--migration-rate", "50"})["run_id"], 1);
  Process a = Worker("a", join);
  AwaitIslands("a(0,0)");
  Process b = Worker("b", join);
  AwaitIslands("a(0,0) b(1,0)");

  // Each worker logs the digests of its own migrants. One that `a` sent, that `b` never did and
  // that is not a stored record can only have reached `b` by migration.
  Await("a migrant crosses", [&] {
    const std::string log = box_.Read("b.err");
    const std::string records = QueryValue(
        Url(), "SELECT string_agg(encode(sha256(genotype), 'hex'), ' ') FROM record_history");
    const auto sent = Between(box_.Read("a.err"), "sent migrant ", "\n");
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
            (SqlRows{{"1", exported["gates"].dump(), box_.Read("out.blif")}}));
  EXPECT_EQ(Tscgrid({"run", "watch", "1"})["gates"], exported["gates"]);
  EXPECT_EQ(box_.Run({"tscgrid", "run", "show", "2"}).code, 2);
  EXPECT_EQ(box_.Run({"tscgrid", "run", "list", "--join", join}).code, 3);

  // Every query in the manual runs, and finds something.
  const auto queries =
      Between(Must(ReadFile(SourcePath("docs/database.md"), 1 << 20)), "```sql\n", "```");
  EXPECT_GE(queries.size(), 4);
  for (const std::string& query : queries) EXPECT_FALSE(Query(Url(), query).empty()) << query;

  // A circuit that was tampered with in the database is never written.
  Query(Url(), "UPDATE internal.records SET blif = replace(blif, 'rail0 rail1', 'rail0 a0')");
  EXPECT_EQ(box_.Run({"tscgrid", "run", "export", "1", "-o", box_.Path("bad.blif")}).code, 1);
  EXPECT_FALSE(fs::exists(box_.Path("bad.blif")));

  Tscgrid({"token", "revoke", Tscgrid({"token", "list"}).back()["token_id"].dump()});
  EXPECT_EQ(b.Wait(absl::Minutes(1)), 3);
  EXPECT_THAT(box_.Read("b.err"), HasSubstr("revoked"));
  EXPECT_EQ(coordinator.Stop(), 0);
}

TEST_F(Grid, AWorkerReconnectsToACoordinatorThatWasKilled) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
  Process worker = Worker("w", Tscgrid({"token", "create"})["join"]);
  Tscgrid({"run", "start", compare_});
  Await("there is a record", [&] { return Tscgrid({"run", "show", "1"})["tsc"]; });
  const int gates = Tscgrid({"run", "show", "1"})["gates"];
  up.Signal(SIGKILL);
  up.Wait(absl::Minutes(1));

  up = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
  EXPECT_LE(Tscgrid({"run", "show", "1"})["gates"], gates);
  AwaitIslands("w(0,0)");
  EXPECT_EQ(Tscgrid({"workers"}).size(), 1);
}

TEST_F(Grid, UpRunsSeveralJobsAtOnceAndStopsCleanly) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "2"}});
  EXPECT_THAT(box_.Run({"tscgrid", "up"}).err, HasSubstr("already running"));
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
  const auto refused = box_.Run({"tscgrid", "run", "start", compare_, "--locked"});
  EXPECT_EQ(refused.code, 2);
  EXPECT_THAT(refused.err, HasSubstr("compare3.blif: gate 'equal' has 3 inputs"));

  up.Signal(SIGINT);
  EXPECT_EQ(up.Wait(absl::Minutes(1)), 0);
  EXPECT_THAT(box_.Read("grid/worker.log"), HasSubstr("left the grid"));
  EXPECT_THAT(box_.Read("grid/postgres.log"), HasSubstr("database system is shut down"));
  EXPECT_EQ(box_.Run({"tscgrid", "workers"}).code, 3);
}

TEST_F(Grid, UpWorksForAnOrdinaryUser) {
  std::optional<Account> account;
  if (geteuid() == 0) {
    const passwd* nobody = getpwnam("nobody");
    ASSERT_NE(nobody, nullptr);
    account = {nobody->pw_uid, nobody->pw_gid};
    ASSERT_EQ(chown(box_.Path("").c_str(), account->user, account->group), 0);
  }
  // Copies, since that user may not be able to reach the build.
  for (const char* program : {"tscgrid", "tscgrid-worker"}) {
    fs::copy_file(ProgramPath(program), box_.Path(program));
    fs::permissions(box_.Path(program), fs::perms::others_exec | fs::perms::others_read,
                    fs::perm_options::add);
  }
  Process up =
      Host({.arguments = {box_.Path("tscgrid"), "up", "--threads", "1"}, .account = account});
  EXPECT_EQ(Tscgrid({"run", "start", compare_, "--evaluations", "50000", "--wait"})["tsc"], true);
  EXPECT_EQ(up.Stop(), 0);
}

}  // namespace
}  // namespace tscgrid
