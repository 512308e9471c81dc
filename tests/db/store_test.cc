#include "db/store.h"

#include <vector>

#include "db/connection.h"
#include "db/migrations.h"
#include "db/private_server.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"

namespace tscgrid::db {
namespace {

using testing::ElementsAre;

class StoreTest : public testing::Test {
 protected:
  Sandbox box_;
  PrivateServer server_ = Must(PrivateServer::Start(box_.Path("grid")));
  std::unique_ptr<Store> store_ = Must(Store::Open(server_.Url()));
};

TEST_F(StoreTest, KeepsRunsAndRecordsWholeAcrossARestart) {
  const std::string nasty = "Robert'); DROP TABLE internal.runs; -- \\ \"é\"";
  const std::string bytes("\0\xff'\\", 4);
  RunDefinition definition{nasty, ".model " + nasty, {{"seed", nasty}}, bytes, 3, 2, 1};
  definition.compared_outputs = 2;
  const RunId run = Must(store_->AddRun(definition, {5}));
  EXPECT_EQ(Query(server_.Url(), "SELECT run_id, gates, blif FROM best_circuits"),
            (SqlRows{{"1", "null", "null"}}));
  const TokenId token = Must(store_->AddToken({0, "volunteer", nasty, "digest"})).id;
  const WorkerId worker = Must(store_->Enrol({{"key", token, nasty}})).at(0);
  for (const int gates : {12, 9, 9}) {
    Must(store_->AddRecord(run, {worker, gates, 4, 6 * gates, {1, 1, 1, 0.5}, bytes, nasty},
                           {100, 1.5}));
  }
  for (const int gates : {4, 6}) Must(store_->AddPlain(run, {gates}));
  Must(store_->SetRunState(run, "finished", "time"));

  store_.reset();
  server_.Stop();
  Must(server_.KeepAlive());
  store_ = Must(Store::Open(server_.Url()));
  const db::Run loaded = Must(store_->LoadRun(run));
  EXPECT_EQ(loaded.definition.name, nasty);
  EXPECT_EQ(loaded.definition.specification, definition.specification);
  EXPECT_EQ(loaded.definition.settings, definition.settings);
  EXPECT_EQ(loaded.definition.seed_circuit, bytes);
  EXPECT_EQ(loaded.state + loaded.stop_reason, "finishedtime");
  EXPECT_EQ(loaded.best.value().genotype, bytes);
  EXPECT_EQ(Must(store_->Enrol({{"key", token, nasty}})).at(0), worker);
  EXPECT_EQ(Query(server_.Url(),
                  "SELECT gates, overhead, duplication_overhead, finder, blif FROM best_circuits"),
            (SqlRows{{"9", "5", "10", nasty, nasty}}));
  EXPECT_EQ(Query(server_.Url(), "SELECT gates, fitness FROM record_history ORDER BY record_id"),
            (SqlRows{{"12", "{1,1,1,0.5}"}, {"9", "{1,1,1,0.5}"}}));
  EXPECT_TRUE(absl::IsNotFound(store_->LoadRun(run + 1).status()));
  EXPECT_TRUE(absl::IsNotFound(store_->LoadRun(0).status()));
}

TEST_F(StoreTest, ARunWithALibraryRanksByAreaAndKeepsItsFront) {
  RunDefinition definition{.settings = {{"front", "true"}, {"library", "small"}},
                           .library = "library (small) {}"};
  const RunId run = Must(store_->AddRun(definition, {9, Baseline{40, 90, 300, 320}}));
  const auto record = [](int gates, double area, int delay) {
    return db::Record{.gates = gates,
                      .depth = 4,
                      .blif = absl::StrCat(area),
                      .cells = CellFigures{area, delay, 900, 3}};
  };
  Must(store_->AddRecord(run, record(10, 80.5, 500), {}));
  Must(store_->AddRecord(run, record(12, 70.25, 600), {}));
  for (const auto& [area, delay] : {std::pair(95, 300), {85, 400}, {99, 450}, {79, 400}})
    Must(store_->AddTradeOff(run, record(20, area, delay)));
  Must(store_->AddPlain(run, {11, Baseline{35, 80, 400, 420}}));
  Must(store_->AddPlain(run, {5, Baseline{36, 82, 400, 420}}));

  EXPECT_EQ(Query(server_.Url(),
                  "SELECT gates, area, delay, plain_gates, lockstep_area, duplication_overhead "
                  "FROM best_circuits"),
            (SqlRows{{"12", "70.25", "600", "11", "80", "null"}}));
  EXPECT_EQ(
      Query(Must(store_->EnsureReader()), "SELECT delay, area FROM front_circuits ORDER BY delay"),
      (SqlRows{{"300", "95"}, {"400", "79"}, {"600", "70.25"}}));
  EXPECT_EQ(Must(store_->LoadTradeOff(run, 400)).blif, "79");
  EXPECT_TRUE(absl::IsNotFound(store_->LoadTradeOff(run, 500).status()));
  EXPECT_EQ(Must(store_->LoadRun(run)).definition.library, definition.library);
}

TEST_F(StoreTest, CreditGoesByGainAndStandingToAnIdentity) {
  const RunId run = Must(store_->AddRun({}, {5}));
  const TokenId token = Must(store_->AddToken({.role = "volunteer"})).id;
  Must(store_->Enrol({{"a", token, "quick"}, {"b", token, "patient"}}));
  const auto add = [&](RunId to, WorkerId worker, int gates, double minutes) {
    Must(store_->AddRecord(to, {.worker = worker, .gates = gates}, {0, 60 * minutes}));
  };
  add(run, 1, 400, 0.5);
  add(run, 1, 200, 0.6);
  add(run, 1, 100, 1);
  for (int twice = 0; twice < 2; ++twice) add(run, 2, 99, 1 + 30 * 24 * 60);
  add(Must(store_->AddRun({.is_private = true}, {5})), 1, 10, 1000);
  const std::string standings =
      "SELECT volunteer_id, name, round(credit::numeric, 1), records FROM volunteer_standings "
      "ORDER BY 1";
  EXPECT_EQ(Query(server_.Url(), standings),
            (SqlRows{{"1", "quick", "25.5", "3"}, {"2", "patient", "43200.0", "1"}}));

  // Taking a name takes nothing with it, and changing one's own rewrites nothing.
  Must(store_->Enrol({{"a", token, "patient"}}));
  EXPECT_EQ(Query(server_.Url(), standings),
            (SqlRows{{"1", "patient", "25.5", "3"}, {"2", "patient", "43200.0", "1"}}));
  EXPECT_EQ(QueryValue(server_.Url(), "SELECT finder FROM record_history WHERE gates = 100"),
            "quick");

  // A shared key joins them, and the credit outlasts the run and the workers.
  Must(store_->Enrol(
      {{"a", token, "both", "", "", 1, "key"}, {"b", token, "both", "", "", 1, "key"}}));
  Must(store_->DeleteRun(run));
  EXPECT_EQ(Must(store_->PruneWorkers(absl::Hours(1))).size(), 0);
  EXPECT_EQ(Must(store_->PruneWorkers({})).size(), 2);
  EXPECT_EQ(Must(store_->ListWorkers()).size(), 0);
  EXPECT_EQ(Query(server_.Url(), standings), (SqlRows{{"3", "both", "43225.5", "4"}}));
  EXPECT_THAT(Must(store_->Enrol({{"b", token, "back"}})), ElementsAre(2));
  EXPECT_EQ(Must(store_->ListWorkers()).at(0).credit, 43200);
}

TEST_F(StoreTest, ActivityAddsUpAndReplacesTheIslands) {
  const RunId run = Must(store_->AddRun({}, {5}));
  const WorkerId worker =
      Must(store_->Enrol({{"key", Must(store_->AddToken({.role = "volunteer"})).id}})).at(0);
  for (const int x : {1, 2}) {
    Must(store_->Save({.runs = {{run, {int64_t{100} * x, 1.0 * x}, true, std::nullopt, 1}},
                       .workers = {{worker, true, 0, 100, {{run, {3, 2, 1}}}, {{{run, x, -1, 7}}}}},
                       .conduct = {{worker, x}}}));
  }
  EXPECT_EQ(
      Query(server_.Url(), "SELECT evaluations, rejected_claims, islands FROM worker_summary"),
      (SqlRows{{"200", "2", "1"}}));
  EXPECT_EQ(Query(server_.Url(), "SELECT x, y, best_gates FROM island_map"),
            (SqlRows{{"2", "-1", "7"}}));
  EXPECT_EQ(Query(server_.Url(), "SELECT emigrants, immigrants_from_others FROM migrant_traffic"),
            (SqlRows{{"6", "2"}}));
  EXPECT_EQ(Query(server_.Url(), "SELECT evaluations FROM run_progress ORDER BY 1"),
            (SqlRows{{"100"}, {"200"}}));
}

TEST_F(StoreTest, ReconnectsAfterAnOutageAndStaysTheOnlyCoordinator) {
  EXPECT_THAT(ErrorOf(Store::Open(server_.Url())), HasSubstr("another coordinator"));
  server_.Stop();
  EXPECT_TRUE(absl::IsUnavailable(store_->AddRun({}, {1}).status()));
  Must(server_.KeepAlive());
  Must(store_->AddRun({}, {1}));
  // A restart between two calls goes unnoticed.
  server_.Stop();
  Must(server_.KeepAlive());
  EXPECT_EQ(Must(store_->ListRuns()).size(), 1);
  EXPECT_THAT(ErrorOf(Store::Open(server_.Url())), HasSubstr("another coordinator"));
}

TEST_F(StoreTest, MigrationsApplyOnceAllOrNothingAndNeverBackwards) {
  store_.reset();
  std::vector<Migration> later(Migrations().begin(), Migrations().end());
  later.push_back({"later", "CREATE TABLE internal.later (x int)"});
  later.push_back({"broken", "SELECT no_such_column"});
  const std::string count = "SELECT count(*) FROM internal.migrations";
  {
    Connection connection(server_.Url());
    EXPECT_THAT(ErrorOf(Migrate(connection, later)), HasSubstr("no_such_column"));
    EXPECT_EQ(QueryValue(server_.Url(), count), std::to_string(Migrations().size()));
    later.pop_back();
    Must(Migrate(connection, later));
    Must(Migrate(connection, later));
    EXPECT_EQ(QueryValue(server_.Url(), count), std::to_string(later.size()));
  }
  EXPECT_THAT(ErrorOf(Store::Open(server_.Url())), HasSubstr("upgrade tscgrid"));
}

TEST_F(StoreTest, OneThatLostTheDatabaseToAnotherNeverWritesAgain) {
  server_.Stop();
  Must(server_.KeepAlive());
  EXPECT_FALSE(Must(Store::Open(server_.Url()))->was_vacant());
  EXPECT_THAT(ErrorOf(store_->AddRun({}, {1})), HasSubstr("has taken over"));
  EXPECT_TRUE(store_->deposed());
  Must(Must(Store::Open(server_.Url()))->Vacate());
  EXPECT_TRUE(Must(Store::Open(server_.Url()))->was_vacant());
}

TEST_F(StoreTest, ADatabaseOfTheFirstVersionOpensWhole) {
  Must(EnsureDatabase(server_.Url(), "old"));
  const std::string url = server_.Url("old");
  {
    Connection connection(url);
    Must(Migrate(connection, Migrations().first(1)));
  }
  Query(url, R"(
      INSERT INTO internal.tokens (role, label, digest) VALUES ('volunteer', 'lab', 'd');
      INSERT INTO internal.workers (key_digest, token_id, name, version, vector_target, threads)
      VALUES ('k', 1, 'w', '0.1.0', 'avx2', 2);
      INSERT INTO internal.runs (name, specification, settings, seed_circuit, inputs, outputs,
                                 free_words, plain_gates) VALUES ('r', 's', '{}', 'c', 3, 2, 0, 5);
      INSERT INTO internal.records (run_id, worker_id, gates, depth, faults, fitness, genotype,
                                    blif, evaluations, search_seconds)
      VALUES (1, 1, 9, 4, 54, '{1,1,1,0}', 'g', 'b', 7, 1);
      INSERT INTO internal.islands VALUES (1, 1, 0, 0, 9))");
  const SqlRows before = Query(url, "TABLE best_circuits");
  const auto upgraded = Must(Store::Open(url));
  SqlRows after = Query(url, "TABLE best_circuits");
  after.at(0).resize(before.at(0).size());
  EXPECT_EQ(after, before);
  EXPECT_EQ(Must(upgraded->LoadRun(1)).best.value().genotype, "g");
  EXPECT_NE(Must(upgraded->LoadRun(1)).definition.mark, 0);
  EXPECT_EQ(Query(url, "SELECT name, round(60 * credit), records FROM volunteer_standings"),
            (SqlRows{{"w", "1", "1"}}));
  EXPECT_EQ(Must(upgraded->ListTokens()).at(0).max_workers, 1000);
  EXPECT_THAT(Must(upgraded->Enrol({{"new", 1}, {"k", 1}})), ElementsAre(2, 1));
}

TEST_F(StoreTest, APasswordMayHoldAnyCharacter) {
  store_.reset();
  const std::string place = server_.Url().substr(server_.Url().find('@'));
  Query(server_.Url(),
        R"(CREATE ROLE odd LOGIN SUPERUSER PASSWORD 'a?b#c&connect_timeout='' \@/%')");
  Must(Store::Open("postgresql://odd:a?b#c&connect_timeout='%20\\%40%2F%25" + place));
  for (const char* password : {"se@cret", "se/cret", "se%cret"}) {
    EXPECT_THAT(ErrorOf(Store::Open(absl::StrCat("postgresql://odd:", password, place))),
                testing::AllOf(HasSubstr("%40 for an @"), testing::Not(HasSubstr("cret"))));
  }
}

TEST_F(StoreTest, ADatabaseThatIsReadOnlyIsNotTakenForThePrimary) {
  store_.reset();
  Query(server_.Url(), "ALTER DATABASE tscgrid SET default_transaction_read_only = on");
  for (const char* wish : {"", "&target_session_attrs=any"})
    EXPECT_THAT(ErrorOf(Store::Open(server_.Url() + wish)), HasSubstr("is read-only"));
}

TEST_F(StoreTest, ThePrivateServerWantsItsPassword) {
  const std::string url = server_.Url();
  EXPECT_THAT(ErrorOf(Store::Open("postgresql://tscgrid:guess" + url.substr(url.find('@')))),
              HasSubstr("password authentication failed"));
  EXPECT_THAT(Query(url, "SHOW listen_addresses")[0], ElementsAre("127.0.0.1"));
}

}  // namespace
}  // namespace tscgrid::db
