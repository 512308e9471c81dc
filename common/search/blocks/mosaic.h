// A large TSC circuit as blocks that are each TSC by themselves.
//
// A block computes its region's outputs on every pattern of its inputs, and on every pattern its
// own checks add up to a constant. So wrong values that reach it from another block leave that sum
// alone, and the alarm that the faulty block raised stands. The checks of all blocks go into one
// sum, where a signal that two of them check cancels.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/search/blocks/terrain.h"

namespace tscgrid {

struct Block {
  static constexpr int kMostSize = 5 * Region::kMostGates;

  // Null unless each output of `circuit` is a gate of its own. It is given true polarity.
  static std::shared_ptr<const Block> Make(Region region, const Circuit& circuit);

  // Says whether it is right and TSC, on every pattern.
  bool IsSound(const Terrain& terrain) const;

  Region region;
  Circuit circuit;
  int own_cost = 0;                 // Its gates, and its checks that no other block could share.
  std::vector<Signal> edge_checks;  // The others, as signals of the seed.
};

using Blocks = std::vector<std::shared_ptr<const Block>>;

// Cheap to change: all but Sorted cost in proportion to the blocks involved.
class Mosaic {
 public:
  // The blocks cover the seed's gates once. `terrain` outlives the mosaic.
  Mosaic(const Terrain& terrain, const Blocks& blocks);

  // Gates and checks.
  int cost() const { return cost_; }
  const std::shared_ptr<const Block>& OwnerOf(Signal gate) const { return owners_[gate]; }
  bool IsChecked(Signal edge) const { return checked_[edge]; }

  // The blocks that have any of those blocks' gates.
  Blocks Overlapping(const Blocks& blocks) const;

  // What putting these in would add to the cost. Nothing if they would replace only part of a
  // block.
  std::optional<int> Price(const Blocks& blocks) const;
  // Fails, and changes nothing, if that would leave blocks that read each other in a circle.
  bool Replace(const Blocks& blocks);

  // No block reads a later one. Nothing if there is no such order.
  std::optional<Blocks> Sorted() const;

 private:
  void Put(const Blocks& blocks);

  const Terrain* terrain_;
  Blocks owners_;              // By signal of the seed.
  std::vector<bool> checked_;  // By signal: whether an odd number of blocks check it.
  int cost_ = 0;
};

}  // namespace tscgrid
