#include "common/grid/island_map.h"

#include <utility>

namespace tscgrid {
namespace {

void Keep(Migrant migrant, std::vector<Migrant>& queue) {
  if (queue.size() == IslandMap::kMigrantsKept) queue.erase(queue.begin());
  queue.push_back(std::move(migrant));
}

}  // namespace

Cell IslandMap::Claim() {
  int index = static_cast<int>(cells_.size());
  if (free_.empty()) {
    cells_.emplace_back();
  } else {
    index = free_.extract(free_.begin()).value();
  }
  cells_[index].held = true;
  cells_[index].inbox = cells_[index].legacy;
  return CellAt(index);
}

void IslandMap::Release(Cell cell) {
  Slot& slot = cells_[IndexOf(cell)];
  slot.held = false;
  slot.inbox.clear();
  free_.insert(IndexOf(cell));
}

std::optional<Cell> IslandMap::ChooseDestination(Cell from, Random& random) const {
  if (islands() < 2) return std::nullopt;
  // Ring r around the source has 8r cells, so a uniform ring and a uniform place in it give a cell
  // the chance 1 / r. Keeping it with the chance r / distance makes that 1 / distance. On a
  // well-filled map this takes a few draws, whatever its size.
  constexpr int kDraws = 64;
  const int reach = RingOf(from) + RingOf(CellAt(static_cast<int>(cells_.size()) - 1));
  for (int draw = 0; draw < kDraws; ++draw) {
    const int ring = 1 + random.Below(reach);
    const Cell offset = CellInRing(ring, random.Below(8 * ring));
    const Cell to = {from.x + offset.x, from.y + offset.y};
    if (IsHeld(IndexOf(to)) && random.Chance(ring / Distance(from, to))) return to;
  }
  // The same distribution, for a map that is mostly empty.
  std::optional<Cell> chosen;
  double total = 0;
  for (int index = 0; index < static_cast<int>(cells_.size()); ++index) {
    if (!IsHeld(index) || CellAt(index) == from) continue;
    const double weight = 1 / Distance(from, CellAt(index));
    total += weight;
    if (random.Chance(weight / total)) chosen = CellAt(index);
  }
  return chosen;
}

void IslandMap::Send(Migrant migrant, Random& random) {
  if (const std::optional<Cell> to = ChooseDestination(migrant.from, random)) {
    Keep(migrant, cells_[IndexOf(*to)].inbox);
  }
  std::vector<Migrant>& legacy = cells_[IndexOf(migrant.from)].legacy;
  Keep(std::move(migrant), legacy);
}

std::vector<Migrant> IslandMap::Collect(Cell cell) {
  return std::exchange(cells_[IndexOf(cell)].inbox, {});
}

}  // namespace tscgrid
