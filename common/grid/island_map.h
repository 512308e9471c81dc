#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "common/base/random.h"
#include "common/grid/spiral.h"
#include "common/search/strategy.h"

namespace tscgrid {

struct Migrant {
  Genotype genotype;
  Cell from;
  int64_t sender = 0;  // A worker's id on a grid.
};

// The cells of one run, and the migrants on their way between them. Not thread-safe.
class IslandMap {
 public:
  // A cell keeps this many waiting immigrants, and this many of its last emigrants.
  static constexpr size_t kMigrantsKept = 4;

  // Takes the lowest free cell. Its first immigrants are the last emigrants of whoever held it.
  Cell Claim();
  void Release(Cell cell);
  int islands() const { return static_cast<int>(cells_.size() - free_.size()); }

  // Another held cell, with a chance proportional to 1 / distance. Nothing if there is none.
  std::optional<Cell> ChooseDestination(Cell from, Random& random) const;

  // Posts the migrant from its cell, which is held. A full inbox loses its oldest.
  void Send(Migrant migrant, Random& random);

  // Empties the cell's inbox.
  std::vector<Migrant> Collect(Cell cell);

 private:
  struct Slot {
    bool held = false;
    std::vector<Migrant> inbox;
    std::vector<Migrant> legacy;
  };

  bool IsHeld(int index) const {
    return index < static_cast<int>(cells_.size()) && cells_[index].held;
  }

  std::vector<Slot> cells_;  // In spiral order.
  std::set<int> free_;
};

}  // namespace tscgrid
