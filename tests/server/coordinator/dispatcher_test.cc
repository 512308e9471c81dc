#include "server/coordinator/dispatcher.h"

#include <map>
#include <set>

#include "proto/limits.h"
#include "proto/prospect.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;

constexpr double kNeverStalled = 1e9;

// A dispatcher on a clock that the test turns, with workers that obey it.
class FakeGrid {
 public:
  LiveRun& AddRun(db::RunId id) {
    static const auto problem = MakeProblem(Example("full_adder.blif"));
    return dispatcher.runs()[id] = {.problem = problem, .state = kRunning};
  }

  v1::SyncRequest& Join(db::WorkerId id, int threads) {
    v1::SyncRequest& request = requests[id] = {};
    request.set_session(++sessions_);
    for (int i = 0; i < threads; ++i) request.add_islands();
    return request;
  }

  v1::SyncResponse Sync(db::WorkerId id, bool answer_arrives = true) {
    v1::SyncRequest& request = requests[id];
    request.set_sequence(request.sequence() + 1);
    v1::SyncResponse response;
    Must(dispatcher.Sync(id, false, request, now, response));
    for (int i = 0; answer_arrives && i < request.islands_size(); ++i) {
      request.mutable_islands(i)->set_lease(response.assignments(i).lease());
      request.mutable_islands(i)->clear_emigrants();
    }
    return response;
  }

  std::vector<int> Cells(db::WorkerId id) {
    std::vector<int> cells;
    const v1::SyncResponse response = Sync(id);
    for (const auto& assignment : response.assignments())
      cells.push_back(IndexOf({assignment.cell().x(), assignment.cell().y()}));
    return cells;
  }

  void Pass(absl::Duration time) {
    dispatcher.Tick(now);
    dispatcher.Tick(now += time);
  }

  Dispatcher dispatcher{Timing(), 1};
  absl::Time now = absl::UnixEpoch();
  std::map<db::WorkerId, v1::SyncRequest> requests;

 private:
  uint64_t sessions_ = 0;
};

TEST(Dispatcher, ASilentWorkerLosesItsCellsToTheNext) {
  FakeGrid grid;
  grid.AddRun(1);
  grid.Join(1, 2);
  grid.Join(2, 1);
  EXPECT_THAT(grid.Cells(1), ElementsAre(0, 1));
  grid.Pass(absl::Seconds(29));
  EXPECT_THAT(grid.Cells(2), ElementsAre(2));
  grid.Pass(absl::Seconds(2));
  grid.Join(3, 1);
  EXPECT_THAT(grid.Cells(3), ElementsAre(0));
  EXPECT_THAT(grid.Cells(1), ElementsAre(1, 3));
  EXPECT_THAT(grid.Cells(2), ElementsAre(2));
}

TEST(Dispatcher, AReleasedWorkerGetsNoRunWithALibraryOrAFront) {
  for (const bool has_library : {true, false}) {
    FakeGrid grid;
    LiveRun& run = grid.AddRun(1);
    run.definition.library = has_library ? "library (l) {}" : "";
    run.rules.front = !has_library;
    grid.Join(1, 1);
    grid.Join(2, 1).set_search_version(kSearchVersion);
    EXPECT_THAT(grid.Sync(1).runs(), testing::IsEmpty());
    EXPECT_EQ(grid.dispatcher.IdleReasonOf(1), "run 1 needs a newer worker");
    EXPECT_EQ(grid.Sync(2).runs(0).library(), run.definition.library);
    EXPECT_EQ(run.map.islands(), 1);

    grid.AddRun(2);
    EXPECT_EQ(grid.Sync(1).assignments(0).run_id(), 2);
    EXPECT_EQ(grid.dispatcher.IdleReasonOf(1), "");
  }
}

TEST(Dispatcher, ARepeatedOrLateRequestChangesNothing) {
  FakeGrid grid;
  const LiveRun& run = grid.AddRun(1);
  v1::SyncRequest& request = grid.Join(1, 1);
  grid.Join(2, 1);
  grid.Sync(1);
  grid.Sync(2);
  request.set_sequence(2);
  request.mutable_islands(0)->set_evaluations(500);
  request.mutable_islands(0)->add_emigrants(FirstRecords(*run.problem, 1)[0].genotype);
  const v1::SyncRequest sent = request;
  for (int i = 0; i < 3; ++i) {
    v1::SyncResponse response;
    Must(grid.dispatcher.Sync(1, false, sent, grid.now, response));
    EXPECT_EQ(response.assignments(0).lease(), sent.islands(0).lease());
  }
  EXPECT_EQ(run.totals.evaluations, 500);
  EXPECT_EQ(grid.Sync(2).assignments(0).immigrants_size(), 1);

  request.set_leaving(true);
  grid.Sync(1);
  v1::SyncResponse response;
  EXPECT_TRUE(absl::IsAborted(grid.dispatcher.Sync(1, false, sent, grid.now, response).status()));
  EXPECT_EQ(run.map.islands(), 1);
}

TEST(Dispatcher, AnIslandIsToldItsCompanyAndItsShareOfTheBudget) {
  FakeGrid grid;
  LiveRun& run = grid.AddRun(1);
  grid.Join(1, 3);
  EXPECT_FALSE(grid.Sync(1).assignments(0).has_evaluations_left());
  run.rules.evaluations = 1000;
  run.totals.evaluations = 100;
  const Prospect prospect = ProspectOf(grid.Sync(1).assignments(0), 100);
  EXPECT_EQ(prospect.islands, 3);
  EXPECT_EQ(prospect.evaluations_left, 300);
  // The first release's coordinator says neither.
  EXPECT_EQ(ProspectOf({}, 100).islands, 1);
  EXPECT_EQ(ProspectOf({}, 100).deadline, absl::InfiniteFuture());
}

TEST(Dispatcher, ANewIslandStartsFromTheRunsRecord) {
  FakeGrid grid;
  LiveRun& run = grid.AddRun(1);
  run.best = {FromGates(9), 3};
  run.best_genotype = "record";
  v1::SyncRequest& request = grid.Join(1, 1);
  const v1::SyncResponse first = grid.Sync(1);
  EXPECT_EQ(first.assignments(0).immigrants(0).genotype(), "record");
  EXPECT_EQ(first.runs_size(), 1);
  request.add_known_runs(1);
  const v1::SyncResponse second = grid.Sync(1);
  EXPECT_EQ(second.assignments(0).immigrants_size() + second.runs_size(), 0);
}

TEST(Dispatcher, RunsShareIslandsEvenly) {
  FakeGrid grid;
  const LiveRun& first = grid.AddRun(1);
  grid.Join(1, 6);
  grid.Sync(1);
  const LiveRun& second = grid.AddRun(2);
  LiveRun& third = grid.AddRun(3);
  grid.Sync(1);
  EXPECT_THAT((std::vector{first.map.islands(), second.map.islands(), third.map.islands()}),
              ElementsAre(2, 2, 2));
  third.state = kPaused;
  third.state_changed = grid.now;
  grid.Sync(1);
  EXPECT_THAT((std::vector{first.map.islands(), second.map.islands(), third.map.islands()}),
              ElementsAre(3, 3, 0));
  EXPECT_TRUE(grid.dispatcher.IsSettling(third, grid.now));
  grid.Sync(1);
  EXPECT_FALSE(grid.dispatcher.IsSettling(third, grid.now));
}

TEST(Dispatcher, WithTooFewIslandsRunsTakeTurnsAndOnlyTheirOwnTimeCounts) {
  FakeGrid grid;
  for (const db::RunId id : {1, 2, 3}) grid.AddRun(id).totals.improved_seconds = kNeverStalled;
  grid.Join(1, 1);
  for (int second = 0; second < 180; ++second) {
    EXPECT_EQ(grid.Sync(1).assignments(0).run_id(), second / 30 % 3 + 1);
    grid.Pass(absl::Seconds(1));
  }
  for (const auto& [id, run] : grid.dispatcher.runs()) EXPECT_EQ(run.totals.search_seconds, 60);
}

TEST(Dispatcher, AWorkerIsNotGivenARunThatItDeclined) {
  FakeGrid grid;
  grid.AddRun(1);
  v1::SyncRequest& request = grid.Join(1, 1);
  EXPECT_EQ(grid.Sync(1).assignments(0).run_id(), 1);
  request.add_declined_runs(1);
  EXPECT_EQ(grid.Sync(1).assignments(0).lease(), 0);
  grid.AddRun(2);
  EXPECT_EQ(grid.Sync(1).assignments(0).run_id(), 2);
}

TEST(Dispatcher, ADeadWorkerDoesNotUseUpARunsTime) {
  FakeGrid grid;
  const LiveRun& run = grid.AddRun(1);
  grid.Join(1, 1);
  grid.Sync(1);
  for (int second = 0; second < 25; ++second) grid.Pass(absl::Seconds(1));
  EXPECT_EQ(run.totals.search_seconds, 3);
}

TEST(Dispatcher, RunsShareIslandsAndTurnsByWeight) {
  FakeGrid grid;
  LiveRun& light = grid.AddRun(1);
  LiveRun& heavy = grid.AddRun(2);
  light.totals.improved_seconds = heavy.totals.improved_seconds = kNeverStalled;
  grid.Join(1, 12);
  grid.Sync(1);
  heavy.definition.weight = 3;
  grid.Sync(1);
  EXPECT_THAT((std::vector{light.map.islands(), heavy.map.islands()}), ElementsAre(3, 9));
  grid.Join(1, 1);
  for (int second = 0; second < 240; ++second) {
    grid.Sync(1);
    grid.Pass(absl::Seconds(1));
  }
  EXPECT_THAT((std::vector{light.totals.search_seconds, heavy.totals.search_seconds}),
              ElementsAre(60, 180));
}

// Island-seconds by run, of one worker. The `improving` runs get a record every ten seconds.
std::map<db::RunId, int> SpendTime(FakeGrid& grid, int seconds,
                                   const std::set<db::RunId>& improving) {
  std::map<db::RunId, int> spent;
  for (int second = 0; second < seconds; ++second) {
    const v1::SyncResponse response = grid.Sync(1);
    for (const v1::Assignment& assignment : response.assignments()) ++spent[assignment.run_id()];
    grid.Pass(absl::Seconds(1));
    for (const db::RunId id : improving) {
      if (second % 10 == 0) grid.dispatcher.runs().at(id).EndStall();
    }
  }
  return spent;
}

TEST(Dispatcher, RunsThatImproveGetTheIslandsByWeightAndNoneStarves) {
  FakeGrid grid;
  for (db::RunId id = 1; id <= 22; ++id) grid.AddRun(id);
  grid.dispatcher.runs().at(1).definition.weight = 3;
  grid.Join(1, 16);
  SpendTime(grid, 1000, {1, 2});
  const double clock = grid.dispatcher.runs().at(3).totals.search_seconds;
  std::map<db::RunId, int> spent = SpendTime(grid, 9000, {1, 2});
  EXPECT_NEAR(spent[1], 12 * 9000, 2000);
  EXPECT_NEAR(spent[2], 4 * 9000, 2000);
  EXPECT_EQ(spent[0], 0);
  for (db::RunId id = 3; id <= 22; ++id) EXPECT_GT(spent[id], 0) << id;
  EXPECT_NEAR(grid.dispatcher.runs().at(3).totals.search_seconds - clock, 9000, 100);

  // One record brings a run back.
  spent = SpendTime(grid, 100, {1, 2, 3});
  EXPECT_NEAR(spent[3], spent[2], 150);
}

TEST(Dispatcher, RunsThatHaveAllStalledShareByWeight) {
  FakeGrid grid;
  grid.AddRun(1).totals.search_seconds = 1e4;
  grid.AddRun(2).totals.search_seconds = 1e6;
  grid.dispatcher.runs().at(2).definition.weight = 3;
  grid.Join(1, 8);
  SpendTime(grid, 10, {});
  EXPECT_EQ(SpendTime(grid, 10, {}), (std::map<db::RunId, int>{{1, 20}, {2, 60}}));
}

TEST(Dispatcher, ARunWhoseLastRecordTookLongIsGivenAsLongAgain) {
  FakeGrid grid;
  grid.AddRun(1).totals = {0, 1.9e6, 1e6};
  grid.AddRun(2);
  grid.Join(1, 8);
  SpendTime(grid, 10, {2});
  EXPECT_EQ(SpendTime(grid, 10, {2})[1], 40);
}

TEST(Dispatcher, AWorkerIsNotSentTheRuleOnStalls) {
  FakeGrid grid;
  grid.AddRun(1).definition.settings = {{kStallRule, "1h"}, {"seed", "1"}};
  grid.Join(1, 1);
  EXPECT_THAT(grid.Sync(1).runs(0).settings(), ElementsAre(testing::Key("seed")));
}

TEST(Dispatcher, BelievesOnlyPlausibleWorkHoweverOftenItIsClaimed) {
  FakeGrid grid;
  const LiveRun& run = grid.AddRun(1);
  grid.Join(1, 1).mutable_islands(0)->set_evaluations(UINT64_MAX);
  grid.Sync(1);
  grid.Pass(absl::Seconds(2));
  for (int i = 0; i < 100; ++i) grid.Sync(1);
  EXPECT_NEAR(run.totals.evaluations, 100e6, 1e5);
}

TEST(Dispatcher, IslandsShareAFixedRateOfEmigrants) {
  FakeGrid grid;
  const LiveRun& run = grid.AddRun(1);
  for (db::WorkerId id = 1; id <= 100; ++id) {
    grid.Join(id, 100);
    grid.Sync(id);
  }
  grid.Pass(absl::Seconds(1));
  const Genotype emigrant = FirstRecords(*run.problem, 1)[0].genotype;
  for (v1::IslandReport& island : *grid.requests[1].mutable_islands()) {
    for (int i = 0; i < 4; ++i) island.add_emigrants(emigrant);
  }
  EXPECT_LT(grid.Sync(1).emigrant_room(), emigrant.size());
  EXPECT_EQ(grid.Sync(2).emigrant_room(), 21'000);
  EXPECT_EQ(grid.dispatcher.TakeActivity(grid.now, true).workers.at(0).traffic.at(1).emigrants,
            21'000 / emigrant.size());
}

TEST(Dispatcher, AMonthOfProgressIsAboutAThousandSamples) {
  FakeGrid grid;
  LiveRun& run = grid.AddRun(1);
  int samples = 0;
  for (int second = 0; second < 30 * 86'400; second += second < 3600 ? 1 : 30) {
    run.totals.search_seconds = second;
    run.unsaved = true;
    samples += grid.dispatcher.TakeActivity(grid.now, false).runs.at(0).sample ? 1 : 0;
  }
  EXPECT_NEAR(samples, 1100, 100);
}

TEST(Dispatcher, UnderLoadTheIntervalStretchesAndBatchesStaySmall) {
  FakeGrid grid;
  grid.AddRun(1);
  for (db::WorkerId id = 1; id <= 2000; ++id) {
    grid.Join(id, 1);
    EXPECT_EQ(grid.Sync(id).interval_ms(), std::max<int>(1000, id));
  }
  EXPECT_EQ(grid.dispatcher.TakeActivity(grid.now, false).workers.size(), 250);
  EXPECT_EQ(grid.dispatcher.unsaved_workers(), 1750);
}

TEST(Dispatcher, NoCellIsEverHeldTwice) {
  ForAll(60, [] {
    FakeGrid grid;
    for (const db::RunId id : {1, 2}) grid.AddRun(id);
    for (int step = 0; step < 100; ++step) {
      const db::WorkerId id = Draw(1, 6);
      const int event = Draw(0, 9);
      if (event == 0 || !grid.requests.contains(id) || grid.requests[id].leaving())
        grid.Join(id, Draw(1, 4));
      if (event == 1) grid.requests[id].set_leaving(true);
      if (event == 2) grid.Pass(absl::Seconds(Draw(1, 40)));
      if (event == 3)
        grid.dispatcher.runs()[Draw(1, 2)].state = Draw(0, 1) == 0 ? kPaused : kRunning;
      if (event == 4) grid.dispatcher.TakeActivity(grid.now, false);
      grid.Sync(id, event != 5);
      for (const auto& [run, live] : grid.dispatcher.runs()) {
        std::set<int> cells;
        for (const auto& [worker, island] : grid.dispatcher.IslandsOf(run)) {
          Require(cells.insert(IndexOf({island.x, island.y})).second, "each cell has one holder");
        }
        Require(static_cast<int>(cells.size()) == live.map.islands(), "each held cell has a lease");
        Require(live.departing >= 0, "departures are counted once");
      }
    }
  });
}

}  // namespace
}  // namespace tscgrid
