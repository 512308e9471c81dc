#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "common/search/blocks/mosaic.h"
#include "common/search/walk/annealing_schedule.h"
#include "common/search/walk/shrinker.h"
#include "common/search/walk/walk.h"

namespace tscgrid {

// The region's own gates with twins: one for each fan-out-free part, or where that is not
// self-testing, for each gate. Null if even that is not.
std::shared_ptr<const Block> TwinBlock(const Terrain& terrain, const Region& region);

// Looks for a cheap block for one region, a move at a time, by the memetic strategy's walk on all
// patterns of the region's inputs. Nothing outside the region is touched.
class BlockWalk {
 public:
  // It goes on from `start`, or without one shrinks and twins the seed's gates first. `shared` are
  // the checks that other blocks have too. `terrain` and `random` outlive it.
  BlockWalk(const Terrain& terrain, Region region, const std::shared_ptr<const Block>& start,
            SharedChecks shared, int64_t moves, Random& random);

  // False once it is over.
  bool Step();

  // The cheapest sound block, and the last among equals. It may be null.
  const std::shared_ptr<const Block>& result() const { return result_; }

 private:
  void StartAnnealing(const Circuit& circuit, int64_t settling);
  void NoteCircuit();

  const Region region_;
  const WordSet patterns_;
  const SharedChecks shared_;
  const int64_t moves_;
  const AnnealingSchedule schedule_;
  Walk walk_;
  Shrinker shrinker_{walk_};
  bool shrinking_ = false;
  int64_t done_ = 0;  // Below 0 while a new start settles.
  AnnealingParameters parameters_;
  std::shared_ptr<const Block> result_;
  std::optional<Cost> result_cost_;
};

}  // namespace tscgrid
