#include "common/search/memetic/population.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/search/island/selection.h"
#include "common/search/options/tuning.h"

namespace tscgrid {

const Individual& Population::Select(Random& random) const {
  return members_[SelectRank(static_cast<int>(members_.size()), random)].individual;
}

std::vector<Population::Member>::iterator Population::FindLine(uint32_t line) {
  return std::find_if(members_.begin(), members_.end(),
                      [&](const Member& member) { return member.individual.line == line; });
}

void Population::Admit(Individual newcomer, Cost cost) {
  if (const auto same_line = FindLine(newcomer.line); same_line != members_.end()) {
    if (same_line->cost < cost) return;
    members_.erase(same_line);
  }
  const auto place = std::partition_point(members_.begin(), members_.end(),
                                          [&](const Member& other) { return other.cost < cost; });
  members_.insert(place, {std::move(newcomer), cost});
  if (members_.size() > tuning::kLinesPerIsland) members_.pop_back();
}

void Population::OfferOffspring(Individual child, Cost cost, Random& random) {
  if (const auto parent = FindLine(child.line); parent != members_.end()) {
    if (model_.InGates(cost) >
        model_.InGates(parent->cost) - tuning::kOffspringTemperature * std::log(random.Unit()))
      return;
    // Only a gain says anything about the schedule. Standing still is easiest for the coldest one.
    if (cost >= parent->cost) child.schedule = parent->individual.schedule;
    members_.erase(parent);
  }
  Admit(std::move(child), cost);
}

}  // namespace tscgrid
