#include "common/circuit/library.h"

#include <algorithm>

namespace tscgrid {
namespace {

// Two neighbouring points of an axis, and how far a value is from the first to the second.
struct Interval {
  size_t low = 0;
  size_t high = 0;
  double share = 0;
};

template <class Points, class Projection>
Interval IntervalOf(const Points& points, double value, Projection place) {
  if (points.size() == 1) return {};
  size_t high = 1;
  while (high + 1 < points.size() && std::invoke(place, points[high]) < value) ++high;
  const double first = std::invoke(place, points[high - 1]);
  return {high - 1, high, (value - first) / (std::invoke(place, points[high]) - first)};
}

double Between(double first, double second, double share) {
  return first + share * (second - first);
}

}  // namespace

double DelayTable::At(double slew, double load) const {
  const Interval row = IntervalOf(slews, slew, std::identity());
  const Interval column = IntervalOf(loads, load, std::identity());
  const auto along = [&](size_t index) {
    const double* const own = &values[index * loads.size()];
    return Between(own[column.low], own[column.high], column.share);
  };
  return Between(along(row.low), along(row.high), row.share);
}

int Cell::StateOutput() const {
  const auto found = std::ranges::find(outputs, Cover{{"1"}}, &Pin::function);
  return found == outputs.end() ? -1 : static_cast<int>(found - outputs.begin());
}

bool Cell::IsTimed() const {
  if (kind == Kind::kRegister) return !arcs.empty();
  for (int pin = 0; pin < std::ssize(inputs); ++pin) {
    if (std::ranges::count(arcs, pin, &TimingArc::pin) == 0) return false;
  }
  return true;
}

double WireLoad::LengthFor(int fanout) const {
  if (lengths.empty()) return 0;
  if (const auto& [least, length] = lengths.front(); fanout <= least)
    return std::max(length - (least - fanout) * slope, 0.0);
  if (const auto& [most, length] = lengths.back(); fanout >= most)
    return length + (fanout - most) * slope;
  const Interval within = IntervalOf(lengths, fanout, &std::pair<double, double>::first);
  return Between(lengths[within.low].second, lengths[within.high].second, within.share);
}

bool Library::Add(std::shared_ptr<const Cell> cell) {
  if (!indexes_.emplace(cell->name, cells_.size()).second) return false;
  cells_.push_back(std::move(cell));
  return true;
}

int Library::IndexOf(const std::string& name) const {
  const auto found = indexes_.find(name);
  return found == indexes_.end() ? -1 : found->second;
}

std::shared_ptr<const Cell> Library::Find(const std::string& name) const {
  const int index = IndexOf(name);
  return index < 0 ? nullptr : cells_[index];
}

}  // namespace tscgrid
