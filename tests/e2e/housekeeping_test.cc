// An operator's work on a grid that has many runs and workers.
#include "absl/strings/str_join.h"
#include "tests/e2e/flow.h"

namespace tscgrid {
namespace {

class Housekeeping : public Flow {
 protected:
  // Of the runs that a `run` command lists.
  std::string Ids(const std::string& command) {
    std::vector<int> ids;
    for (const Json& run : Json::parse(Do("tscgrid run " + command + " --json")))
      ids.push_back(run["run_id"]);
    return absl::StrJoin(ids, " ");
  }

  void ExpectRefusal(const std::string& command, const std::string& why) {
    const auto outcome = Shell("tscgrid " + command);
    EXPECT_EQ(outcome.code, 2) << command;
    EXPECT_THAT(outcome.err, HasSubstr(why));
  }

  Process up_ = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
};

TEST_F(Housekeeping, CommandsTakeSeveralIdsOrAFilter) {
  Do("for n in a1 a2 a3 b1 b2 b3 c1 c2 c3 c4; do tscgrid run start examples/full_adder.blif --name "
     "$n; done");
  EXPECT_EQ(Ids("pause 1 3,4 9-20"), "1 3 4 9 10");
  EXPECT_EQ(Ids("stop --state paused --name 'a*'"), "1 3");
  EXPECT_EQ(Ids("resume --all"), "2 4 5 6 7 8 9 10");
  EXPECT_EQ(Tscgrid({"run", "show", "010"})["name"], "c4");
  EXPECT_EQ(Ids("weight 5 6 010"), "5 6");
  EXPECT_EQ(Ids("weight --name b1 3"), "4");
  EXPECT_EQ(QueryValue(Url(), "SELECT sum(weight) FROM run_summary"), "30");
  EXPECT_EQ(Ids("list --older-than 1h"), "");
  ExpectRefusal("run pause 2 77", "there is no run 77");
  EXPECT_EQ(Tscgrid({"run", "show", "2"})["state"], "running");
  ExpectRefusal("run pause 1 2", "run 1 has ended");
  EXPECT_EQ(Tscgrid({"run", "show", "2"})["state"], "paused");
  ExpectRefusal("run stop", "ID is required");
  ExpectRefusal("run stop 9-5", "'9-5' is not an ID");
  ExpectRefusal("run delete --yes --name ''", "--name: it is empty");

  EXPECT_EQ(Ids("hide --name 'c*'"), "7 8 9 10");
  EXPECT_EQ(Ids("list"), "1 2 3 4 5 6");
  EXPECT_EQ(Ids("unhide --name 'c[12]'"), "7 8");
  EXPECT_EQ(Ids("list --hidden"), "9 10");
  EXPECT_EQ(Tscgrid({"run", "rename", "9", "it's \"new\""})["name"], "it's \"new\"");

  Do("for l in lab-1 lab-2 home; do tscgrid token create --label $l; done");
  EXPECT_EQ(Tscgrid({"token", "revoke", "--label", "lab-*"}).size(), 2);
  EXPECT_EQ(QueryValue(Url(),
                       "SELECT string_agg(label, ' ' ORDER BY id) FROM internal.tokens WHERE "
                       "revoked_at IS NOT NULL"),
            "lab-1 lab-2");
}

TEST_F(Housekeeping, ADeletedRunIsGoneAndItsIslandAndCreditGoOn) {
  Process worker = Worker("w", NewJoin());
  Tscgrid({"run", "start", box.Write("hard.pla", HardTable())});
  AwaitText("w.err", "set a record");
  ExpectRefusal("run delete 1", "add --yes");
  EXPECT_THAT(Do("tscgrid run delete 1 --yes"), HasSubstr("Deleted run 1: hard"));
  ExpectRefusal("run show 1", "there is no run 1");
  AwaitText("w.err", "thread 1 is idle");
  EXPECT_EQ(QueryValue(Url(), "SELECT count(*) FROM record_history"), "0");
  EXPECT_EQ(QueryValue(Url(), "SELECT records > 0 FROM volunteer_standings"), "t");

  Do("for n in one ../two; do tscgrid run start examples/full_adder.blif --stop-at-gates 14 --name "
     "$n; done");
  EXPECT_EQ(Ids("watch --all"), "2 3");
  ExpectRefusal("run export --all -o same.blif", "put {id} in the path");
  EXPECT_EQ(Ids("export --all -o '{id}-{name}.blif'"), "2 3");
  for (const char* file : {"2-one.blif", "3-___two.blif"})
    EXPECT_EQ(Verify(absl::StrCat("examples/full_adder.blif ", file))["tsc"], true);
  EXPECT_THAT(box.Read("host1.err"), testing::Not(HasSubstr("the database")));
}

TEST_F(Housekeeping, AStallEndsASearchAndExtendingNeedsARule) {
  Process worker = Worker("w", NewJoin());
  const std::string stalling =
      " examples/full_adder.blif --stop-after-stall 500ms -o a.blif --json";
  for (const char* command : {"tscgrid synth --threads 1", "tscgrid run start"})
    EXPECT_EQ(Json::parse(Do(command + stalling))["stop_reason"], "stop-after-stall");
  ExpectRefusal("run extend 1", "needs either new stopping rules");
  const Json before = Tscgrid({"run", "show", "1"});
  EXPECT_EQ(before["settings"]["stop-after-stall"], "500ms");
  Tscgrid({"run", "extend", "1", "--stop-after-stall", "400ms"});
  EXPECT_GE(Tscgrid({"run", "watch", "1"})["search_seconds"],
            before["search_seconds"].get<double>() + 0.4);
  EXPECT_FALSE(
      Tscgrid({"run", "extend", "1", "--forever"})["settings"].contains("stop-after-stall"));
}

TEST_F(Housekeeping, APrunedWorkerComesBackAsItself) {
  const std::string join = NewJoin();
  const std::vector<std::string> shared = {"--volunteer-key", "correct horse battery staple"};
  Process gone = Worker("gone", join, shared);
  AwaitText("gone.err", "as worker 1");
  Process here = Worker("here", join, shared);
  AwaitText("here.err", "as worker 2");
  EXPECT_EQ(gone.Stop(), 0);
  EXPECT_EQ(Tscgrid({"workers", "prune"})["pruned"], 0);
  Await("it is pruned", [&] {
    return Tscgrid({"workers", "prune", "--older-than", "1ms"})["pruned"] == 1;
  });
  EXPECT_EQ(Tscgrid({"workers"}).at(0)["name"], "here");
  gone = Worker("gone", join, shared);
  Await("it is back", [&] { return Tscgrid({"workers"}).size() == 2; });
  EXPECT_EQ(Query(Url(), "SELECT worker_id, volunteer_id FROM worker_summary ORDER BY 1"),
            (SqlRows{{"1", "1"}, {"2", "1"}}));
}

}  // namespace
}  // namespace tscgrid
