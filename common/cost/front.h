// The trade-off between cost and delay.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "common/cost/cost.h"

namespace tscgrid {

// Of two circuits, neither need be the better.
struct TradeOff {
  Cost cost;
  int delay = 0;  // To the outputs, in picoseconds. Without a library it is the depth.

  bool IsAsGoodAs(const TradeOff& other) const {
    return cost <= other.cost && delay <= other.delay;
  }
  bool operator==(const TradeOff&) const = default;
};

// The circuits that no other beats in both, from the fastest to the cheapest.
template <class Value>
class Front {
 public:
  static constexpr size_t kMostPoints = 99;

  struct Point {
    TradeOff place;
    Value value;
  };

  const std::vector<Point>& points() const { return points_; }

  // A full front takes only a point that beats one of its own.
  bool Wants(TradeOff place) const {
    const auto is_as_good = [&](const Point& own) { return own.place.IsAsGoodAs(place); };
    const auto is_beaten = [&](const Point& own) { return place.IsAsGoodAs(own.place); };
    return std::ranges::none_of(points_, is_as_good) &&
           (points_.size() < kMostPoints || std::ranges::any_of(points_, is_beaten));
  }

  // Says whether it was wanted.
  bool Add(TradeOff place, Value value) {
    if (!Wants(place)) return false;
    std::erase_if(points_, [&](const Point& own) { return place.IsAsGoodAs(own.place); });
    const auto slower = std::ranges::find_if(
        points_, [&](const Point& own) { return own.place.delay > place.delay; });
    points_.insert(slower, {place, std::move(value)});
    return true;
  }

 private:
  std::vector<Point> points_;
};

}  // namespace tscgrid
