#include <cmath>
#include <map>

#include "common/grid/island_map.h"
#include "common/grid/local_grid.h"
#include "common/grid/spiral.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

TEST(Spiral, WindsOutwardsOneStepAtATime) {
  const std::vector<GridCell> start = {{0, 0},  {1, 0},   {1, 1},  {0, 1},  {-1, 1},
                                       {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {2, -1}};
  for (int index = 0; index < 10; ++index) EXPECT_EQ(GridCellAt(index), start[index]);
  for (int index = 1; index < 20'000; ++index) {
    ASSERT_EQ(IndexOf(GridCellAt(index)), index);
    ASSERT_EQ(Distance(GridCellAt(index), GridCellAt(index - 1)), 1);
  }
}

TEST(IslandMap, ANewIslandTakesTheLowestFreeCellAndItsLastEmigrants) {
  IslandMap map;
  Random random(1);
  for (int index = 0; index < 4; ++index) EXPECT_EQ(map.Claim(), GridCellAt(index));
  for (const char* genotype : {"a", "b", "c", "d", "e"})
    map.Send({genotype, GridCellAt(1)}, random);
  map.Release(GridCellAt(2));
  map.Release(GridCellAt(1));
  EXPECT_EQ(map.islands(), 2);
  EXPECT_EQ(map.Claim(), GridCellAt(1));
  std::string inherited;
  for (const Migrant& migrant : map.Collect(GridCellAt(1))) inherited += migrant.genotype;
  EXPECT_EQ(inherited, "bcde");
  EXPECT_TRUE(map.Collect(GridCellAt(1)).empty());
  EXPECT_EQ(map.Claim(), GridCellAt(2));
  EXPECT_EQ(map.Claim(), GridCellAt(4));
}

TEST(IslandMap, ALoneIslandHasNowhereToSend) {
  IslandMap map;
  Random random(1);
  EXPECT_EQ(map.ChooseDestination(map.Claim(), random), std::nullopt);
}

TEST(IslandMap, MigrationFallsOffWithDistance) {
  constexpr int kDraws = 40'000;
  struct Case {
    int cells;
    int held_every;
    int source;
  };
  // Full maps from the centre and from a corner, and one so empty that sampling mostly gives up.
  for (const Case c : {Case{25, 1, 0}, Case{40, 1, 36}, Case{300, 50, 100}}) {
    IslandMap map;
    for (int index = 0; index < c.cells; ++index) map.Claim();
    std::map<int, double> weights;
    double total = 0;
    for (int index = 0; index < c.cells; ++index) {
      if (index % c.held_every != 0) {
        map.Release(GridCellAt(index));
      } else if (index != c.source) {
        total += weights[index] = 1 / Distance(GridCellAt(index), GridCellAt(c.source));
      }
    }
    Random random(1);
    std::map<int, int> counts;
    for (int i = 0; i < kDraws; ++i)
      ++counts[IndexOf(map.ChooseDestination(GridCellAt(c.source), random).value())];
    EXPECT_EQ(counts.size(), weights.size());
    for (const auto& [index, weight] : weights) {
      const double expected = kDraws * weight / total;
      EXPECT_NEAR(counts[index], expected, 4 * std::sqrt(expected)) << index << " of " << c.cells;
    }
  }
}

TEST(LocalGrid, ThreadsShareAnExactBudget) {
  const auto problem =
      MakeProblem(Example("compare3.blif"), {{"evaluations", "50001"}, {"migration-rate", "1000"}});
  LocalGrid grid(problem, 3);
  Await("the threads stop", [&] { return grid.findings().finished; });
  const LocalGrid::Findings findings = grid.findings();
  EXPECT_EQ(findings.evaluations, 50001);
  EXPECT_EQ(Must(ProveRecord(*problem, findings.genotype)).score(), findings.score);
}

}  // namespace
}  // namespace tscgrid
