#include "common/grid/island_map.h"

#include <algorithm>
#include <utility>

namespace tscgrid {

void IslandMap::Keep(Migrant migrant, std::vector<Migrant>& queue) {
  const auto fits = [&] { return bytes_ + migrant.genotype.size() <= kMostBytes; };
  if (queue.size() == kMigrantsKept || (!fits() && !queue.empty())) {
    bytes_ -= queue.front().genotype.size();
    queue.erase(queue.begin());
  }
  if (!fits()) return;
  bytes_ += migrant.genotype.size();
  queue.push_back(std::move(migrant));
}

GridCell IslandMap::Claim() {
  int index = static_cast<int>(cells_.size());
  if (free_.empty()) {
    cells_.emplace_back();
  } else {
    index = free_.extract(free_.begin()).value();
  }
  cells_[index].held = true;
  for (const Migrant& migrant : cells_[index].last_emigrants) Keep(migrant, cells_[index].inbox);
  return GridCellAt(index);
}

void IslandMap::Release(GridCell cell) {
  Collect(cell);
  cells_[IndexOf(cell)].held = false;
  free_.insert(IndexOf(cell));
}

std::optional<GridCell> IslandMap::ChooseDestination(GridCell from, Random& random) const {
  if (islands() < 2) return std::nullopt;
  // Ring r around the source has 8r cells, so a uniform ring and a uniform place in it give a cell
  // the chance 1 / r. Keeping it with the chance r / distance makes that 1 / distance. On a
  // well-filled map this takes a few draws, whatever its size.
  constexpr int kDraws = 64;
  const int reach = RingOf(from) + RingOf(GridCellAt(static_cast<int>(cells_.size()) - 1));
  for (int draw = 0; draw < kDraws; ++draw) {
    const int ring = 1 + random.Below(reach);
    const GridCell offset = GridCellInRing(ring, random.Below(8 * ring));
    const GridCell to = {from.x + offset.x, from.y + offset.y};
    if (IsHeld(IndexOf(to)) && random.Chance(ring / Distance(from, to))) return to;
  }
  // The same distribution, for a map that is mostly empty.
  std::optional<GridCell> chosen;
  double total = 0;
  for (int index = 0; index < static_cast<int>(cells_.size()); ++index) {
    if (!IsHeld(index) || GridCellAt(index) == from) continue;
    const double weight = 1 / Distance(from, GridCellAt(index));
    total += weight;
    if (random.Chance(weight / total)) chosen = GridCellAt(index);
  }
  return chosen;
}

std::optional<GridCell> IslandMap::Send(Migrant migrant, Random& random) {
  const std::optional<GridCell> to = ChooseDestination(migrant.from, random);
  if (to) Keep(migrant, cells_[IndexOf(*to)].inbox);
  std::vector<Migrant>& last_emigrants = cells_[IndexOf(migrant.from)].last_emigrants;
  Keep(std::move(migrant), last_emigrants);
  return to;
}

std::vector<Migrant> IslandMap::Collect(GridCell cell) {
  std::vector<Migrant> migrants = std::exchange(cells_[IndexOf(cell)].inbox, {});
  for (const Migrant& migrant : migrants) bytes_ -= migrant.genotype.size();
  return migrants;
}

std::vector<Migrant> IslandMap::LastEmigrants(int cells) const {
  std::vector<Migrant> migrants;
  for (int index = 0; index < std::min(cells, static_cast<int>(cells_.size())); ++index) {
    migrants.insert(migrants.end(), cells_[index].last_emigrants.begin(),
                    cells_[index].last_emigrants.end());
  }
  return migrants;
}

void IslandMap::RestoreEmigrant(Migrant migrant) {
  const size_t index = IndexOf(migrant.from);
  for (; cells_.size() <= index; cells_.emplace_back())
    free_.insert(static_cast<int>(cells_.size()));
  Keep(std::move(migrant), cells_[index].last_emigrants);
}

}  // namespace tscgrid
