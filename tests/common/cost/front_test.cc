#include "common/cost/front.h"

#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

TEST(Front, KeepsJustThePointsThatNoOtherBeats) {
  ForAll(100, [] {
    Front<int> front;
    std::vector<TradeOff> all;
    for (int count = Draw(1, 40); count > 0; --count)
      front.Add(all.emplace_back(TradeOff{Cost(Draw(1, 15)), Draw(1, 15)}), count);
    for (const TradeOff& place : all) {
      const bool is_beaten = std::ranges::any_of(
          all, [&](const TradeOff& other) { return other != place && other.IsAsGoodAs(place); });
      Require(std::ranges::count(front.points(), place, &Front<int>::Point::place) ==
                  (is_beaten ? 0 : 1),
              "it is there once unless it is beaten");
    }
    Require(std::ranges::is_sorted(front.points(), {},
                                   [](const auto& point) { return point.place.delay; }),
            "the fastest is first");
  });
}

TEST(Front, AFullOneTakesOnlyWhatBeatsAPoint) {
  Front<int> front;
  for (int delay = 1; delay <= 200; ++delay) front.Add({Cost(1000 - delay), delay}, delay);
  EXPECT_EQ(front.points().size(), Front<int>::kMostPoints);
  EXPECT_TRUE(front.Add({Cost(1), 3}, 0));
  EXPECT_EQ(front.points().size(), 3);
}

}  // namespace
}  // namespace tscgrid
