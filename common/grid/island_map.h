#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "common/base/random.h"
#include "common/grid/spiral.h"
#include "common/search/island/strategy.h"

namespace tscgrid {

struct Migrant {
  Genotype genotype;
  GridCell from;
  int64_t sender = 0;  // A worker's id on a grid.
};

// The cells of one run, and the migrants on their way between them. Not thread-safe.
class IslandMap {
 public:
  // A cell keeps this many waiting immigrants, and this many of its last emigrants.
  static constexpr size_t kMigrantsKept = 4;
  // Past this many bytes of them in all, a new migrant can only take an old one's place.
  static constexpr size_t kMostBytes = size_t{96} << 20;

  // Takes the lowest free cell. Its first immigrants are the last emigrants of whoever held it.
  GridCell Claim();
  void Release(GridCell cell);
  int islands() const { return static_cast<int>(cells_.size() - free_.size()); }

  // Another held cell, with a chance proportional to 1 / distance. Nothing if there is none.
  std::optional<GridCell> ChooseDestination(GridCell from, Random& random) const;

  // Posts the migrant from its cell, which is held. A full inbox loses its oldest. Says where to.
  std::optional<GridCell> Send(Migrant migrant, Random& random);

  // Empties the cell's inbox.
  std::vector<Migrant> Collect(GridCell cell);

  // The last emigrants of the lowest `cells` cells, and the way to give them to a new map.
  std::vector<Migrant> LastEmigrants(int cells) const;
  void RestoreEmigrant(Migrant migrant);

 private:
  struct Slot {
    bool held = false;
    std::vector<Migrant> inbox;
    std::vector<Migrant> last_emigrants;
  };

  bool IsHeld(int index) const {
    return index < static_cast<int>(cells_.size()) && cells_[index].held;
  }

  void Keep(Migrant migrant, std::vector<Migrant>& queue);

  size_t bytes_ = 0;
  std::vector<Slot> cells_;  // In spiral order.
  std::set<int> free_;
};

}  // namespace tscgrid
