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

void Population::Admit(Individual newcomer, int gates) {
  if (const auto same_line = FindLine(newcomer.line); same_line != members_.end()) {
    if (same_line->gates < gates) return;
    members_.erase(same_line);
  }
  const auto place = std::partition_point(members_.begin(), members_.end(),
                                          [&](const Member& other) { return other.gates < gates; });
  members_.insert(place, {std::move(newcomer), gates});
  if (members_.size() > tuning::kLinesPerIsland) members_.pop_back();
}

void Population::OfferOffspring(Individual child, int gates, Random& random) {
  if (const auto parent = FindLine(child.line); parent != members_.end()) {
    if (gates > parent->gates - tuning::kOffspringTemperature * std::log(random.Unit())) return;
    // Only a gain says anything about the schedule. Standing still is easiest for the coldest one.
    if (gates >= parent->gates) child.schedule = parent->individual.schedule;
    members_.erase(parent);
  }
  Admit(std::move(child), gates);
}

}  // namespace tscgrid
